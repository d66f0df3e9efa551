"""docs/compatibility.md, and the lists of Moses's names that it is made from."""

from docgen import compatibility, differences, inventory, moses
from mosescompat.decoding.features import FEATURE_KINDS


def spellings(options):
    return {spelling for option in options for spelling in option.spellings}


def test_the_page_is_current():
    written = "".join(f"{line}\n" for line in compatibility.page())
    assert compatibility.PAGE.read_text("utf-8") == written, "run python -m docgen.compatibility"


def test_every_option_of_moses_is_built_or_refused_by_name():
    programs = inventory.programs()
    assert set(moses.DECODERS) <= set(programs)
    for name, options in moses.OPTIONS.items():
        assert set(options.split()) <= spellings(programs[name].options), name
    assert {f"-{name}" for name in moses.PARAMETERS.split()} <= spellings(inventory.parameters())


def test_every_difference_is_about_something_that_exists(root):
    def names(notes):
        return set(" ".join(notes).split())

    programs = inventory.programs()
    assert names(differences.PROGRAMS) | names(differences.PAGES.values()) <= set(programs)
    assert all((root / f"docs/{page}.md").exists() for page in differences.PAGES)
    assert names(differences.PARAMETERS) <= set(moses.PARAMETERS.split())
    assert names(differences.FEATURES) <= set(FEATURE_KINDS)
    for name, notes in differences.OPTIONS.items():
        assert set(notes) <= spellings(programs[name].options), name


def test_a_feature_s_arguments_include_those_of_its_bases():
    found = inventory.feature_arguments(FEATURE_KINDS["PhraseDictionaryMemory"])
    assert {"path", "cache-size", "load", "input-factor", "table-limit"} <= set(found)
