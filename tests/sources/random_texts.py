"""Print a tuple in a random dress, as some program or person might."""

BRACKETS = [
    *[("", "")] * 6,
    *[tuple(pair) for pair in ("[]", "()", "{}")],
    ("[ ", " ];"),
    ("[\n", "\n]"),
    ("{@ ", " @}"),
    ("[ Integers() | ", " ]"),
    ("Set([", "])"),
    ("$\\{", "\\}$"),
]
LABELS = ["", "", "", "H = ", "Out[3]= ", "%7 = ", "sage: ", "best: ", "> ", "offsets\t"]
TITLES = ["", "", "# a note\n", "A narrow tuple\n\n", "Run 3, on 2026-01-02\n", "See [4,1].\n"]
REMARKS = ["", "", "", " # 12 seconds", " (checked)", "\n\nFound by A. Name in 2013.", "\nDone."]
SEPARATORS = [", ", ",", " ", "  ", "; ", "\t"]
BREAKS = ["\n", "\n", "\n   ", "\n\n", "\n>    ", " \\\n", "\n# more\n", "\n....: "]
INTERRUPTIONS = ["\nColumns 4 through 6\n", "\n\n  Page 2 of 3\n\n", "\nrow 2: ", " | ", " and "]

SLIPS = ["{}O", "{}.5", "{}?", "1.2E+15", "?", "...", "\u2026", "NaN", "#N/A", "{}-{}", "{}/3"]
INNER_SLIPS = ["x", "x{}", "six", "-", "_", "({}?)"]
"""At an end of a bare list, these could as well be a heading, a remark or a bullet."""


def random_tuple(random):
    elements = [random.choice([0, 0, 0, -40, 11, 1006, 10**20])]
    for _ in range(random.randint(3, 14)):
        elements.append(elements[-1] + 2 * random.randint(1, 9))
    return elements


def dressed(random, elements, harm=None):
    """The `harm` is a "slip" in one element, or an "interruption" between two."""
    items = list(map(str, elements))
    if harm == "slip":
        at = random.randrange(len(items))
        slips = SLIPS + INNER_SLIPS * (0 < at < len(items) - 1)
        items[at] = random.choice(slips).replace("{}", items[at])
    separator, wrap = random.choice(SEPARATORS), random.choice(BREAKS)
    (opener, closer), label = random.choice(BRACKETS), random.choice(LABELS)
    width = random.choice([3, 4, 5, 99, 99] + [1] * (not label))
    joints = [separator if at % width else separator.strip() + wrap for at in range(1, len(items))]
    if harm == "interruption":
        at = random.randrange(1, len(joints) - 1)
        joints[at : at + 2] = random.choice(INTERRUPTIONS), separator
    body = "".join(item + joint for item, joint in zip(items, [*joints, ""], strict=True))
    return f"{random.choice(TITLES)}{label}{opener}{body}{closer}{random.choice(REMARKS)}\n"
