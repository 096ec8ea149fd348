-- A store as revision 0001 wrote it. Never edit this file.
PRAGMA application_id = 1651401842;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE claims (
    id INTEGER NOT NULL PRIMARY KEY,
    source_id INTEGER NOT NULL REFERENCES sources (id),
    k INTEGER NOT NULL CHECK (k >= 2),
    diameter INTEGER NOT NULL CHECK (diameter >= 2 * (k - 1)),
    finder TEXT,
    date TEXT,
    comment TEXT,
    optimal BOOLEAN NOT NULL CHECK (optimal IN (0, 1))
);
INSERT INTO "claims" VALUES(1,1,2,2,'A','2013-06-27',NULL,1);
INSERT INTO "claims" VALUES(2,1,9,40,'A','2013-06-27',NULL,0);
INSERT INTO "claims" VALUES(3,1,10,36,'A','2013-06-27',NULL,0);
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
    parents JSON NOT NULL,
    CHECK (CASE origin WHEN 'found' THEN task_id ELSE source_id END IS NOT NULL)
);
INSERT INTO "findings" VALUES(1,1,'imported',2,NULL,'2026-12-19T00:03:12Z','B',NULL,NULL,36,'11',0,'[]');
INSERT INTO "findings" VALUES(2,2,'found',NULL,1,'2026-12-19T00:03:27Z','boundsdb','2026-12-19',NULL,40,'0',0,'["7f412675a91bf4b0bef94db0f994251a"]');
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
);
INSERT INTO "runs" VALUES(1,'afe897db0f92472aa851cee0e463e9a0','finished','2026-12-19T00:03:13Z','2026-12-19T00:03:27Z','localhost',1,'boundsdb','rals','9',1,'{"seconds": null, "iterations": 5, "until": null, "from_scratch": false, "workers": 2, "scheduler": null}','0.1.0');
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
CREATE INDEX claims_by_k ON claims (k, diameter);
CREATE INDEX tuples_by_k ON tuples (k, diameter);
CREATE UNIQUE INDEX findings_once ON findings (tuple_id, origin, coalesce(task_id, 0))
;
CREATE TRIGGER sources_no_update BEFORE update ON sources BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER sources_no_delete BEFORE delete ON sources BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER claims_no_update BEFORE update ON claims BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER claims_no_delete BEFORE delete ON claims BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER tasks_no_update BEFORE update ON tasks BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER tasks_no_delete BEFORE delete ON tasks BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER tuples_no_update BEFORE update ON tuples BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER tuples_no_delete BEFORE delete ON tuples BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER findings_no_update BEFORE update ON findings BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
CREATE TRIGGER findings_no_delete BEFORE delete ON findings BEGIN SELECT RAISE(ABORT, 'history is append-only'); END;
COMMIT;
