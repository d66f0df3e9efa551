"""The words of the demo corpus. An English word that is listed twice is ambiguous."""

from typing import Literal, NamedTuple

Gender = Literal["m", "f", "n", "plural"]
Case = Literal["nominative", "accusative", "dative"]


class Noun(NamedTuple):
    english: str
    german: str
    gender: Gender


class Kind(NamedTuple):
    """Nouns that go with the same verbs, and their adjectives as (English, German stem)."""

    nouns: list[Noun]
    adjectives: list[tuple[str, str]]


class Verb(NamedTuple):
    """A German particle, if there is one, is separable: *ruft ... an*, but *angerufen*."""

    english: str  # base form, third person, past, participle
    german: str  # infinitive, third person, participle
    objects: Kind
    particle: str = ""
    english_particle: str = ""
    case: Case = "accusative"


PEOPLE = Kind(
    [
        Noun("man", "mann", "m"),
        Noun("woman", "frau", "f"),
        Noun("child", "kind", "n"),
        Noun("children", "kinder", "plural"),
        Noun("teacher", "lehrer", "m"),
        Noun("teacher", "lehrerin", "f"),
        Noun("doctor", "arzt", "m"),
        Noun("girl", "mädchen", "n"),
        Noun("parents", "eltern", "plural"),
        Noun("sister", "schwester", "f"),
        Noun("bus driver", "busfahrer", "m"),
        Noun("guests", "gäste", "plural"),
    ],
    [("young", "jung"), ("tall", "groß"), ("little", "klein"), ("friendly", "freundlich")],
)
TEXTS = Kind(
    [
        Noun("book", "buch", "n"),
        Noun("letter", "brief", "m"),
        Noun("paper", "zeitung", "f"),
        Noun("paper", "aufsatz", "m"),
        Noun("story", "geschichte", "f"),
        Noun("poems", "gedichte", "plural"),
    ],
    [("long", "lang"), ("new", "neu"), ("hard", "schwierig"), ("light", "leicht")],
)
CLOTHES = Kind(
    [
        Noun("coat", "mantel", "m"),
        Noun("jacket", "jacke", "f"),
        Noun("shirt", "hemd", "n"),
        Noun("shoes", "schuhe", "plural"),
    ],
    [("red", "rot"), ("warm", "warm"), ("new", "neu"), ("light", "hell")],
)
OPENINGS = Kind(
    [
        Noun("door", "tür", "f"),
        Noun("front door", "haustür", "f"),
        Noun("window", "fenster", "n"),
        Noun("suitcase", "koffer", "m"),
    ],
    [("big", "groß"), ("small", "klein"), ("heavy", "schwer"), ("old", "alt")],
)
DEVICES = Kind(
    [
        Noun("light", "licht", "n"),
        Noun("radio", "radio", "n"),
        Noun("washing machine", "waschmaschine", "f"),
        Noun("oven", "ofen", "m"),
    ],
    [("new", "neu"), ("old", "alt"), ("small", "klein")],
)
FOOD = Kind(
    [
        Noun("bread", "brot", "n"),
        Noun("cake", "kuchen", "m"),
        Noun("soup", "suppe", "f"),
        Noun("potatoes", "kartoffeln", "plural"),
    ],
    [("fresh", "frisch"), ("hard", "hart"), ("warm", "warm"), ("light", "leicht")],
)

VERBS = [
    Verb("see sees saw seen", "sehen sieht gesehen", PEOPLE),
    Verb("visit visits visited visited", "besuchen besucht besucht", PEOPLE),
    Verb("call calls called called", "rufen ruft gerufen", PEOPLE, "an"),
    Verb("invite invites invited invited", "laden lädt geladen", PEOPLE, "ein"),
    Verb("pick picks picked picked", "holen holt geholt", PEOPLE, "ab", "up"),
    Verb("help helps helped helped", "helfen hilft geholfen", PEOPLE, case="dative"),
    Verb("read reads read read", "lesen liest gelesen", TEXTS),
    Verb("read reads read read", "lesen liest gelesen", TEXTS, "vor", "out"),
    Verb("write writes wrote written", "schreiben schreibt geschrieben", TEXTS),
    Verb("get gets got gotten", "verstehen versteht verstanden", TEXTS),
    Verb("wear wears wore worn", "tragen trägt getragen", CLOTHES),
    Verb("put puts put put", "ziehen zieht gezogen", CLOTHES, "an", "on"),
    Verb("take takes took taken", "ziehen zieht gezogen", CLOTHES, "aus", "off"),
    Verb("buy buys bought bought", "kaufen kauft gekauft", CLOTHES),
    Verb("open opens opened opened", "öffnen öffnet geöffnet", OPENINGS),
    Verb("open opens opened opened", "machen macht gemacht", OPENINGS, "auf"),
    Verb("close closes closed closed", "machen macht gemacht", OPENINGS, "zu"),
    Verb("turn turns turned turned", "schalten schaltet geschaltet", DEVICES, "ein", "on"),
    Verb("turn turns turned turned", "schalten schaltet geschaltet", DEVICES, "aus", "off"),
    Verb("repair repairs repaired repaired", "reparieren repariert repariert", DEVICES),
    Verb("eat eats ate eaten", "essen isst gegessen", FOOD),
    Verb("get gets got gotten", "holen holt geholt", FOOD),
    Verb("bring brings brought brought", "bringen bringt gebracht", FOOD, "mit"),
    Verb("make makes made made", "bereiten bereitet bereitet", FOOD, "zu"),
]

PRONOUNS = [Noun("he", "er", "m"), Noun("she", "sie", "f"), Noun("we", "wir", "plural")]
MODALS = [("can", "kann", "können"), ("should", "sollte", "sollten"), ("will", "wird", "werden")]
TIMES = [("today", "heute"), ("today", "heute"), ("again", "wieder"), ("again", "erneut")]
CONJUNCTIONS = [("because", "weil"), ("although", "obwohl"), ("when", "wenn"), ("since", "da")]

# English preposition and noun, then the German preposition with its article, and the noun.
PLACES = [
    ("in", "garden", "im", "garten"),
    ("in", "house", "im", "haus"),
    ("at", "station", "am", "bahnhof"),
    ("at", "office", "im", "büro"),
    ("at", "bank", "am", "ufer"),
    ("at", "bank", "in der", "bank"),
    ("in", "kitchen", "in der", "küche"),
]

_GENDERS: tuple[Gender, ...] = ("m", "f", "n", "plural")
_DEFINITE = {
    "nominative": ("der", "die", "das", "die"),
    "accusative": ("den", "die", "das", "die"),
    "dative": ("dem", "der", "dem", "den"),
}
_EIN_ENDINGS = {
    "nominative": ("", "e", "", "e"),
    "accusative": ("en", "e", "", "e"),
    "dative": ("em", "er", "em", "en"),
}


def determiner(stem: str, gender: Gender, case: Case) -> str:
    """The form of *der*, or of a word that inflects like *ein*."""
    column = _GENDERS.index(gender)
    return _DEFINITE[case][column] if stem == "der" else stem + _EIN_ENDINGS[case][column]


def adjective(stem: str, determiner: str, gender: Gender, case: Case) -> str:
    """The form that follows this inflected determiner."""
    if gender == "plural" or case == "dative" or (gender, case) == ("m", "accusative"):
        return stem + "en"
    if determiner.endswith("ein"):  # it does not show the gender, so the adjective must
        return stem + ("er" if gender == "m" else "es")
    return stem + "e"


def noun(entry: Noun, case: Case) -> str:
    dative_plural = (entry.gender, case) == ("plural", "dative")
    return entry.german + ("n" if dative_plural and not entry.german.endswith("n") else "")
