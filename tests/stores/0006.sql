-- A store as revision 0006 wrote it. Never edit this file.
PRAGMA application_id = 1651401842;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0006');
CREATE TABLE certificates (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES tuples (id),
    centres JSON NOT NULL,
    classes BLOB NOT NULL
, up_to INTEGER CHECK (up_to >= 2));
INSERT INTO "certificates" VALUES(3,'[0, -1]',X'780163656060606660600000003C0009',NULL);
INSERT INTO "certificates" VALUES(4,'[-1541993, -1524437]',X'7801638D6278C5C0C0C0C05CCDB08481818101001831026C',NULL);
INSERT INTO "certificates" VALUES(5,'[0, 1]',X'7801030000000001',NULL);
CREATE TABLE checkpoints (
    id INTEGER NOT NULL PRIMARY KEY,
    k INTEGER NOT NULL,
    diameter INTEGER NOT NULL,
    up_to INTEGER NOT NULL,
    units INTEGER NOT NULL,
    search_version INTEGER NOT NULL,
    ends JSON NOT NULL,
    unit INTEGER NOT NULL CHECK (unit >= 0 AND unit < units),
    cursor INTEGER NOT NULL,
    nodes INTEGER NOT NULL CHECK (nodes >= 0),
    seconds REAL NOT NULL CHECK (seconds >= 0), checksum TEXT,
    UNIQUE (k, diameter, unit, up_to, units, search_version, ends)
);
INSERT INTO "checkpoints" VALUES(1,7,18,3,4,1,'[16, 12]',1,7,100,0.25,'5d0070b7c183f1537ae0b349066a32ef');
CREATE TABLE claims (
    id INTEGER NOT NULL PRIMARY KEY,
    source_id INTEGER NOT NULL REFERENCES sources (id),
    k INTEGER NOT NULL CHECK (k >= 2),
    diameter INTEGER NOT NULL CHECK (diameter >= 2 * (k - 1)),
    finder TEXT,
    date TEXT,
    comment TEXT,
    optimal BOOLEAN NOT NULL CHECK (optimal IN (0, 1))
, login TEXT, via JSON);
INSERT INTO "claims" VALUES(1,1,2,2,'A','2013-06-27',NULL,1,NULL,NULL);
INSERT INTO "claims" VALUES(2,1,9,40,'A','2013-06-27',NULL,0,NULL,NULL);
INSERT INTO "claims" VALUES(3,1,10,36,'A','2013-06-27',NULL,0,NULL,NULL);
INSERT INTO "claims" VALUES(4,5,10,30,NULL,NULL,NULL,0,NULL,NULL);
INSERT INTO "claims" VALUES(5,8,9,30,'D',NULL,NULL,0,NULL,NULL);
INSERT INTO "claims" VALUES(6,10,12,60,'A',NULL,NULL,0,NULL,'[9]');
CREATE TABLE deferrals (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES tuples (id),
    version TEXT NOT NULL,
    recorded TEXT NOT NULL
);
INSERT INTO "deferrals" VALUES(4,'0.3.0','2026-01-02T03:04:05Z');
CREATE TABLE failed_claims (
    id INTEGER NOT NULL PRIMARY KEY,
    location TEXT NOT NULL,
    k INTEGER NOT NULL,
    diameter INTEGER NOT NULL,
    recorded TEXT NOT NULL,
    fault TEXT NOT NULL,
    UNIQUE (k, diameter, location)
);
INSERT INTO "failed_claims" VALUES(1,'https://example.org/',9,30,'2026-12-31T05:47:42Z','not admissible: every class modulo 3 is filled');
CREATE TABLE findings (
    id INTEGER NOT NULL PRIMARY KEY,
    tuple_id INTEGER NOT NULL REFERENCES tuples (id),
    origin TEXT NOT NULL CHECK (origin IN ('published', 'imported', 'bundled', 'found')),
    source_id INTEGER REFERENCES sources (id),
    task_id INTEGER REFERENCES tasks (id),
    recorded TEXT NOT NULL,
    finder TEXT,
    date TEXT,
    comment TEXT,
    beat INTEGER,
    first TEXT NOT NULL,
    mirrored BOOLEAN NOT NULL CHECK (mirrored IN (0, 1)),
    parents JSON NOT NULL, method TEXT, login TEXT, "key" TEXT, merge_id INTEGER REFERENCES sources (id), signed BOOLEAN NOT NULL DEFAULT 0 CHECK (signed IN (0, 1)),
    CHECK (CASE origin WHEN 'found' THEN task_id ELSE source_id END IS NOT NULL)
);
INSERT INTO "findings" VALUES(1,1,'imported',2,NULL,'2026-12-19T00:03:12Z','B',NULL,NULL,36,'11',0,'[]',NULL,NULL,'4626e92eb820dfac2322c08a38fb4763',NULL,1);
INSERT INTO "findings" VALUES(2,2,'found',NULL,1,'2026-12-19T00:03:27Z','boundsdb','2026-12-19',NULL,40,'0',0,'["7f412675a91bf4b0bef94db0f994251a"]',NULL,NULL,'5188c82201315f10730481735c6efd84',NULL,1);
INSERT INTO "findings" VALUES(3,3,'imported',3,NULL,'2026-12-19T20:04:45Z',NULL,NULL,NULL,NULL,'0',0,'[]',NULL,NULL,'9f3eb6c4d0ae9b2df650fcec41ec7131',NULL,0);
INSERT INTO "findings" VALUES(4,4,'imported',4,NULL,'2026-12-19T20:04:45Z',NULL,NULL,NULL,NULL,'32',1,'[]',NULL,NULL,'83f03e3f3b57661000594b67c2dc5094',NULL,0);
INSERT INTO "findings" VALUES(5,5,'imported',7,NULL,'2026-12-31T05:47:42Z','C','2026-12-31',NULL,NULL,'0',0,'[]','by hand',NULL,'331c331c33821cc81a12e7322fafd18e',NULL,1);
INSERT INTO "findings" VALUES(6,3,'imported',7,NULL,'2027-01-02T13:04:36Z','C','2027-01-02',NULL,NULL,'0',0,'[]',NULL,NULL,'d444f57703cc435cb709f4bb0cdc1bad',9,0);
CREATE TABLE open_repeats (id INTEGER NOT NULL PRIMARY KEY REFERENCES shares (id));
INSERT INTO "open_repeats" VALUES(4);
CREATE TABLE positions (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES tuples (id),
    steps BLOB NOT NULL
);
INSERT INTO "positions" VALUES(1,X'789CEDD2310A00200C03C0AAFFFFB33F70E810A8DCED2509B42A6945D36A67E386AC3BCDBBF0BC6ECDA6BF7F0500000000000078B8F2810011');
CREATE TABLE reinstatements (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES retractions (id),
    recorded TEXT NOT NULL
);
INSERT INTO "reinstatements" VALUES(1,'2026-12-19T20:04:45Z');
CREATE TABLE rejections (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES deferrals (id),
    recorded TEXT NOT NULL,
    fault TEXT NOT NULL
);
INSERT INTO "rejections" VALUES(4,'2026-01-02T03:04:04Z','too few integers survive');
CREATE TABLE repeats (
    id INTEGER NOT NULL PRIMARY KEY,
    source_id INTEGER NOT NULL REFERENCES sources (id),
    k INTEGER NOT NULL CHECK (k >= 2),
    diameter INTEGER NOT NULL CHECK (diameter >= 2 * (k - 1)),
    finder TEXT,
    date TEXT,
    comment TEXT,
    optimal BOOLEAN NOT NULL CHECK (optimal IN (0, 1))
, login TEXT, via JSON);
INSERT INTO "repeats" VALUES(1,5,9,40,NULL,NULL,NULL,0,NULL,NULL);
CREATE TABLE retractions (
    id INTEGER NOT NULL PRIMARY KEY,
    "key" TEXT NOT NULL UNIQUE,
    source_id INTEGER NOT NULL REFERENCES sources (id),
    recorded TEXT NOT NULL
);
INSERT INTO "retractions" VALUES(1,'76a4e8e1f441451ea14b84942783fedb',5,'2026-12-19T20:04:45Z');
INSERT INTO "retractions" VALUES(2,'a16b4adcaa484d56b02a29d99d41ccbe',5,'2026-12-19T20:04:45Z');
CREATE TABLE runs (
    id INTEGER NOT NULL PRIMARY KEY,
    "key" TEXT NOT NULL UNIQUE,
    status TEXT NOT NULL CHECK (status IN ('running', 'finished', 'interrupted', 'failed')),
    started TEXT NOT NULL,
    last_seen TEXT NOT NULL,
    host TEXT NOT NULL,
    pid INTEGER NOT NULL,
    finder TEXT NOT NULL,
    method TEXT NOT NULL,
    k TEXT NOT NULL,
    seed INTEGER NOT NULL,
    parameters JSON NOT NULL,
    version TEXT NOT NULL
, login TEXT);
INSERT INTO "runs" VALUES(1,'afe897db0f92472aa851cee0e463e9a0','finished','2026-12-19T00:03:13Z','2026-12-19T00:03:27Z','localhost',1,'boundsdb','rals','9',1,'{"seconds": null, "iterations": 5, "until": null, "from_scratch": false, "workers": 2, "scheduler": null}','0.1.0',NULL);
CREATE TABLE shares (
    id INTEGER NOT NULL PRIMARY KEY,
    k INTEGER NOT NULL CHECK (k >= 2),
    diameter INTEGER NOT NULL CHECK (diameter >= 2 * (k - 1) AND diameter % 2 = 0),
    up_to INTEGER NOT NULL CHECK (up_to >= 2),
    units INTEGER NOT NULL CHECK (units >= 1 AND units & (units - 1) = 0),
    search_version INTEGER NOT NULL,
    ends JSON NOT NULL,
    origin TEXT NOT NULL CHECK (origin IN ('found', 'bundled', 'imported')),
    source_id INTEGER REFERENCES sources (id),
    via JSON NOT NULL,
    run TEXT NOT NULL,
    finder TEXT NOT NULL,
    version TEXT NOT NULL,
    started TEXT NOT NULL,
    ended TEXT NOT NULL,
    seconds REAL NOT NULL CHECK (seconds >= 0),
    done TEXT NOT NULL,
    nodes JSON NOT NULL, machine TEXT, login TEXT,
    CHECK ((origin = 'found') = (source_id IS NULL))
);
INSERT INTO "shares" VALUES(1,3,4,3,1,1,'[2, 0]','found',NULL,'[]','aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa','A','0.3.0','2026-01-02T03:04:05Z','2026-01-02T03:04:05Z',0.5,'1','[10]',NULL,NULL);
INSERT INTO "shares" VALUES(2,6,14,3,1,1,'[12, 8]','imported',6,'[]','aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa','A','0.3.0','2026-01-02T03:04:05Z','2026-01-02T03:04:05Z',0.5,'1','[10]',NULL,NULL);
INSERT INTO "shares" VALUES(3,7,18,3,4,1,'[16, 12]','found',NULL,'[]','aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa','A','0.3.0','2026-01-02T03:04:05Z','2026-01-02T03:04:05Z',0.5,'5','[10, 12]',NULL,NULL);
INSERT INTO "shares" VALUES(4,3,4,3,1,1,'[2, 0]','found',NULL,'[]','bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb','A','0.3.0','2026-01-02T03:04:05Z','2026-01-02T03:04:05Z',0.5,'1','[10]','A processor (x86_64, generic), Numba 0.61.0, LLVM 15.0.7',NULL);
CREATE TABLE sources (
    id INTEGER NOT NULL PRIMARY KEY,
    location TEXT NOT NULL,
    sha256 TEXT NOT NULL CHECK (length(sha256) = 64),
    as_of TEXT,
    imported TEXT NOT NULL,
    UNIQUE (location, sha256)
);
INSERT INTO "sources" VALUES(1,'standard input','fee9be41b9d59f2e12032c056ebc6deb578fddb566b83a3427b0c9be72a7ae02',NULL,'2026-12-19T00:03:11Z');
INSERT INTO "sources" VALUES(2,'standard input','ad802fb63d93133543b8d90f588f9cedc7dde70ca802ddaeb15542bee99681e2',NULL,'2026-12-19T00:03:12Z');
INSERT INTO "sources" VALUES(3,'six.txt','d536e069bb1e3702a440f3e0de476b82b617753edaa4463377927e658bb6279d',NULL,'2026-12-19T20:04:45Z');
INSERT INTO "sources" VALUES(4,'certificate.json','dd7c01503c519af936d75c070f00a8f8a6658642709ee853839140ca496878a8',NULL,'2026-12-19T20:04:45Z');
INSERT INTO "sources" VALUES(5,'wrong.csv','1c5e8145efb89d6dd0f69c0a9643a8fefce98ed60c4492ae4649f2d74a5817b7',NULL,'2026-12-19T20:04:45Z');
INSERT INTO "sources" VALUES(6,'other.db','0000000000000000000000000000000000000000000000000000000000000000',NULL,'2026-12-20T03:13:37Z');
INSERT INTO "sources" VALUES(7,'a Python program','0000000000000000000000000000000000000000000000000000000000000000',NULL,'2026-12-31T05:47:42Z');
INSERT INTO "sources" VALUES(8,'https://example.org/','1111111111111111111111111111111111111111111111111111111111111111','2026-12-31','2026-12-31T05:47:42Z');
INSERT INTO "sources" VALUES(9,'colleague.db','7fe0eb4eb5c841764173e75f1f70d8b64a6b417b199e0b392f5fe11125231653',NULL,'2027-01-02T13:04:36Z');
INSERT INTO "sources" VALUES(10,'table.csv','cab0b6ce1faa904df86f11ae9427bfdd9f36eb9b12285f36126e5a9625ee0ad0',NULL,'2027-01-02T13:04:36Z');
CREATE TABLE tasks (
    id INTEGER NOT NULL PRIMARY KEY,
    "key" TEXT NOT NULL UNIQUE,
    run_id INTEGER REFERENCES runs (id),
    method TEXT NOT NULL,
    seed INTEGER NOT NULL,
    budget INTEGER NOT NULL CHECK (budget >= 0),
    version TEXT NOT NULL,
    solver_version INTEGER NOT NULL,
    parameters JSON NOT NULL,
    targets JSON NOT NULL,
    parents JSON NOT NULL
);
INSERT INTO "tasks" VALUES(1,'137418357283fb4304e53e1fa1b110e9',1,'rals',2989240760703465,5,'0.1.0',1,'{}','[[9, null, 40, null]]','["7f412675a91bf4b0bef94db0f994251a"]');
CREATE TABLE tuples (
    id INTEGER NOT NULL PRIMARY KEY,
    digest TEXT NOT NULL UNIQUE CHECK (length(digest) = 32),
    k INTEGER NOT NULL CHECK (k >= 2),
    diameter INTEGER NOT NULL CHECK (diameter >= 2 * (k - 1)),
    gaps BLOB NOT NULL
);
INSERT INTO "tuples" VALUES(1,'7f412675a91bf4b0bef94db0f994251a',10,32,X'01789C636462646266646662040000560011');
INSERT INTO "tuples" VALUES(2,'ad1a41ba11a65227f550ad27c9fd60c1',9,30,X'01789C6364626462666466020000450010');
INSERT INTO "tuples" VALUES(3,'ad8b390eedd9015fa34f1b14200527fe',6,16,X'01780163626462640200001D0009');
INSERT INTO "tuples" VALUES(4,'c4255d6f9e2e22e81e77092bf2d05f4e',60000,762186,X'');
INSERT INTO "tuples" VALUES(5,'0c730b69905c5ef7a4ca5269f7236540',3,6,X'0178016364020000060004');
CREATE TABLE unfinished_loads (
    id INTEGER NOT NULL PRIMARY KEY,
    kind TEXT NOT NULL CHECK (kind IN ('first', 'upgrade')),
    k TEXT,
    tuples BOOLEAN NOT NULL
);
CREATE TABLE verifications (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES deferrals (id),
    recorded TEXT NOT NULL
);
INSERT INTO "verifications" VALUES(4,'2026-01-02T03:04:05Z');
CREATE INDEX claims_by_k ON claims (k, diameter);
CREATE INDEX tuples_by_k ON tuples (k, diameter);
CREATE INDEX repeats_by_source ON repeats (source_id);
CREATE INDEX shares_by_k ON shares (k, diameter);
CREATE UNIQUE INDEX findings_once ON findings (tuple_id, origin, coalesce(task_id, 0), coalesce("key", ''));
CREATE TRIGGER sources_no_delete BEFORE delete ON sources BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER claims_no_delete BEFORE delete ON claims BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER tasks_no_update BEFORE update ON tasks BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER tasks_no_delete BEFORE delete ON tasks BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER tuples_no_update BEFORE update ON tuples BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER tuples_no_delete BEFORE delete ON tuples BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER findings_no_delete BEFORE delete ON findings BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER certificates_no_update BEFORE update ON certificates BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER certificates_no_delete BEFORE delete ON certificates BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER repeats_no_delete BEFORE delete ON repeats BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER retractions_no_update BEFORE update ON retractions BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER retractions_no_delete BEFORE delete ON retractions BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER reinstatements_no_update BEFORE update ON reinstatements BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER reinstatements_no_delete BEFORE delete ON reinstatements BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER shares_no_delete BEFORE DELETE ON shares BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER deferrals_no_update BEFORE UPDATE ON deferrals BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER deferrals_no_delete BEFORE DELETE ON deferrals BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER verifications_no_update BEFORE UPDATE ON verifications BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER verifications_no_delete BEFORE DELETE ON verifications BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER rejections_no_update BEFORE UPDATE ON rejections BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER rejections_no_delete BEFORE DELETE ON rejections BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER shares_keep_machine BEFORE UPDATE OF machine ON shares BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER failed_claims_no_update BEFORE update ON failed_claims BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER failed_claims_no_delete BEFORE delete ON failed_claims BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER sources_no_update BEFORE update ON sources BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER positions_no_update BEFORE UPDATE ON positions BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER positions_no_delete BEFORE DELETE ON positions BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER claims_no_update BEFORE UPDATE ON claims BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER repeats_no_update BEFORE UPDATE ON repeats BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER shares_no_update BEFORE UPDATE OF id, k, diameter, up_to, units, search_version, ends, origin, source_id, via, run, finder, version, started, login ON shares BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER shares_only_grow BEFORE UPDATE ON shares WHEN old.origin != 'found' OR length(new.nodes) <= length(old.nodes) BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER findings_no_update BEFORE UPDATE OF id, tuple_id, origin, source_id, task_id, recorded, date, comment, beat, first, mirrored, parents, method, login, "key", merge_id ON findings BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER findings_keep_finder BEFORE UPDATE OF finder, signed ON findings WHEN old.finder IS NOT NULL BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
COMMIT;
