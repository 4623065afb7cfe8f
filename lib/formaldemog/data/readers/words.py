"""The words, symbols and habits of publishers, in English, German, French and Spanish.

Patterns are for text in lower case, without accents. Those for whole names omit spaces too.
"""

from typing import NamedTuple

MEASURES = {
    "mx": "death rates",
    "qx": "probabilities of dying",
    "px": "probabilities of surviving",
    "lx": "survivors",
    "dx": "life-table deaths",
    "Lx": "life-table person-years",
    "Tx": "person-years above each age",
    "ax": "years lived by those who die",
    "ex": "life expectancies",
    "deaths": "death counts",
    "asfr": "fertility rates",
    "births": "birth counts",
    "exposure": "exposures",
    "population": "population counts",
    "value": "unnamed values",
    "share": "percentages",
    "other": "another measure",
}
COUNTS = ("deaths", "births", "exposure", "population")
RATES = ("mx", "qx", "px", "asfr")
SEX_NAMES = {"female": "females", "male": "males", "both": "both sexes together"}

# Whole names of label columns. Where a role has several columns, the earlier spelling is preferred.
LABELS = {
    "age": r"agegrp agelabel (exact|(single|five|ten)year)?ages?(group|class|interval|band|range)?"
    r"s?(in)?(completed)?(years?|x)? x age(of|at)(the)?(mother|death|lastbirthday) mothers?s?age "
    r"agegroupofmother agelastbirthday singleyearofage agegrpstart startage "
    r"age(start|from|min|lower) ardy "
    r"(vollendetes)?alter(s(jahre?|gruppen?|klassen?))?(x|injahren|dermutter)? "
    r"(groupe|classe|tranche)s?dages? age(revolu|exact|atteint|delamere|enanneesrevolues)x? "
    r"edad(es)?(simples?|exacta|delamadre)? grupos?(quinquenal(es)?)?deedad(es)?(delamadre)?",
    "year": "years? yr time timelabel (time|reference)?period calendaryear ref(erence)?date "
    "timedim year1 jahre? zeit(raum)? stichtag annees? periode periodo an[iy]?o",
    "sex": "sex gender geschlecht sexe sexo genero",
    "place": "location country(name|orarea)? regionsubregioncountryorarea entity geo "
    "geopoliticalentity ref(erence)?area region popname (area)?name state province (bundes)?land "
    "pays pais provincias? (country)? iso[23](alpha)? loc(ation)?(id)? spatialdim(value)? "
    "cntry nation gebiet county territory departement comunidad(es)?autonomas? geography",
    "measure": "indicator(name)? measure element indicde demographicindicator gho series(name)? "
    "variable statistic funcion(es)? indicateur indicador merkmal valuevariable",
    "unit": "units?(ofmeasure|measure)? uom scalarfactor einheit unite unidad valueunit metric",
    "multiplier": "unitmult",
    "variant": "variant",
    "definition": "agedef(inition)?",
    "cohort": "(birth)?cohort",
    "remark": r"(obs|value)?(flags?|status|(foot)?notes?) flagandfootnotes confstatus comments? "
    r"(annee|ano)dena(issance|cimiento) yearofbirth birthyear geburtsjahr(gang)?",
}
YEARS_AS_UNIT = ("years", "jahre", "annees", "anos")
# Words to mend where a file was once saved in the wrong encoding, and lost their accents for good.
ACCENTED = (
    "jährige männlich männer älter über bevölkerung sterbefälle año âge année décès población"
)
# Endings that a label column's name may have.
LABEL_ENDINGS = "(codes?|labels?|display|name)?"

# Whole names of measures, once their sex, year and unit are taken out.
NAMES = {
    "mx": "asdr|asmr|mortality|(central|agespecific)?(death|mortality)rates?|sterbe(rate|ziffer)n?"
    "|tauxdemortalite|tasas?demortalidad",
    "qx": "q|probabilityof(dying|death)|deathprobability|probdeath|sterbewahrscheinlichkeit(en)?"
    "|quotients?(demortalite)?|riesgodemuerte|probabilidadde(muerte|morir)",
    "px": "probsurv",
    "lx": "survivors|uberlebende|survivants|s(uper|obre)vivientes",
    "Lx": "pylived",
    "Tx": "totpylived",
    "ex": "lifeexpectancy|lifexp",
    "deaths": "(numberof)?deaths?(counts?)?|gestorbene|sterbefalle|(nombrede)?deces|defunciones"
    "|muertes",
    "asfr": "asfrs?|(agespecific)?(fertility|birth(?=rate))(rates?)?|geburtenziffern?"
    "|(tauxde)?fecondite|(tasas?de)?fecundidad",
    "births": "(numberof)?(live)?births?(counts?)?|lebendgeborene|geburten|(nombrede)?naissances"
    "|nacimientos|nacidosvivos",
    "exposure": "exposures?(torisk)?|personyears",
    "population": "(midyear)?pop(ulation)?(size|counts?|estimates?)?|bevoe?lkerung(sstand)?"
    "|einwohner|poblacion|habitant[e]?s",
    "share": "%|pc|pct|pasfr",
    "rate": "rates?|taux|tasas?|ziffer",
    "value": "(obs|observation|numeric)?values?|(factvalue)?numeric|counts?|number|no|nr|n|anzahl"
    "|val|wert|valeur|nombre(de?)?|effectifs?|valor|numero|sexe?|",
}
# Phrases within a longer name or a title. In order: a title on deaths may also say "population".
PHRASES = {
    "other": r"margin of error|standard (error|dev)|\b(se|sd|ci|log|ln|lower|upper|low|high|id"
    r"|variance|density|ratio|order(?! and)|change|growth|crude|cumulative|migra\w+)\b",
    "share": r"percent|proportion|\bshares?\b|%|prozent|anteil|pourcent|porcent",
    "ex": r"life expectanc|expectation of life|lebenserwartung|esperan[cz][ea] de vi",
    "qx": r"probabilit\w+ (of|de) (dy|de[ac])|death probab|sterbewahrsch|quotients? de mort"
    r"|riesgo de muerte|probabilidad\w* de m",
    "px": r"probabilit\w+ (of|de) surv|survival probab|uberlebenswahrsch",
    "ax": r"average number of years lived|promedio de anos vividos",
    "Tx": r"years lived (above|beyond)|total (number of )?person.years lived|noch zu durchleb"
    r"|tiempo por vivir",
    "Lx": r"years lived|stationary population|durchlebte|poblacion estacionaria",
    "lx": r"survivors|number surviving|left alive|number of lives|uberlebende|survivants|\bsurvie\b"
    r"|s(uper|obre)vivientes",
    "dx": r"(number|people) dying|defunciones teoricas",
    "mx": r"(death|mortality) rate|deaths per\b|sterbe(rate|ziffer)|gestorbene je|taux de mortalite"
    r"|tasas? (especificas? )?de mortalidad",
    "asfr": r"(fertility|birth) rate|age.specific fertility|births per\b|geburtenziffer"
    r"|geborene je|fecondite|fecundidad|naissances pour",
    "exposure": r"exposure|person.years",
    "deaths": r"deaths|gestorbene|sterbefalle|\bdeces|defunciones",
    "births": r"births|geborene|geburten|naissances|nacimientos",
    "population": r"population(?! division| prospects)|bevoe?lkerung|poblacion",
}
# The letter of mx, nMx or m(x). One that is not here is looked up in lower case.
SYMBOLS = {
    "m": "mx", "q": "qx", "p": "px", "l": "lx", "L": "Lx", "d": "dx", "D": "deaths", "t": "Tx",
    "a": "ax", "e": "ex", "f": "asfr", "n": "population", "k": "population", "b": "births",
}  # fmt: skip
# Names of data sets and files, which may be all that tells a measure or a sex.
DATA_SETS = {
    r"percent|pasfr": "percent",
    r"demo_(r_)?(pjan|d2jan)": "population",
    r"demo_(r_)?magec": "deaths",
    r"demo_(r_)?frate": "fertility rate",
    r"demo_(r_)?f(asec|agec|ordagec)": "births",
    r"^pop[fm]": "population",
    r"^(mx|pop)f(\b|proj|\d)|fltper|_f[_.]": "females",
    r"^(mx|pop)m(\b|proj|\d)|mltper|_m[_.]": "males",
    r"^(mx|pop)b\b|bltper": "both sexes",
}

SEXES = {
    "female": "females?|wom[ae]n|girls|weiblich|frauen|femmes?|feminin|mujer(es)?|femenino"
    "|fmle|f|w",
    "male": "males?|men|boys|mannlich|manner|hommes?|masculin|hombres?|varones|masculino|mle|m|h",
    "both": "both|tot|totale?|all|persons|insgesamt|zusammen|gesamt|ensemble|ambos|btsx|t|b",
}
SEX_FILLERS = r"\b(sexe?s?|sexos?|genders|combined|des deux|geschlechter)\b"
BOTH_SEXES = (
    r"both.sexes|\), total\b(?! pop)|(total|whole|entire) population|all persons|unisex"
    r"|males (and|&) females|females (and|&) males|men (and|&) women|women (and|&) men"
    r"|sexes combined|beide geschlechter|deux sexes|ambos sexos|population totale|poblacion total"
)

_PER = r"(?:\b|_)(?:per|je|pro|auf|pour|por(?: cada)?)[ _]?"
UNITS = {
    1e-6: rf"{_PER}(1[,. ]?000[,. ]?000|million)",
    1e-5: rf"{_PER}(100[,. ]?000|100k|(hundred thousand|cien mil))|(?<!\d)100,?000 ?(?=n?[mq]\(?x)",
    1e-4: rf"{_PER}(10[,. ]?000(?![,. ]?0)|ten thousand)",
    1e-3: rf"{_PER}(1[,. ]?000(?![,. ]?0)|thousand|mille?\b|tausend)|‰"
    r"|(?<!\d)1,?000 ?\*? ?(?=n?[mqf]\(?x)|(?<=x) ?[*x×] ?1,?000\b",
    1e-2: rf"{_PER}(100(?![,. ]?0)|hundred)\b",
    1e3: r"(\bin[ _]|[(_]|, ?|^)(thousands?|(1,?|['’])?000s)\b|\(['’]?000\)|\bthousands$|^ths"
    r"|\b(in (1[ .]?000|tausend|tsd)|(en )?milliers|en miles|miles de)\b|\((1[ .]?000|miles)\)"
    r"|(\(|^|unit:? |, )([x×] ?1[,. ]?000\b|1[,. ]?000 pe(rsons|ople)|thousand pe(rsons|ople))",
    1e2: r"(\bin[ _]|\()hundreds\b",
    1e4: r"(\bin[ _]|\()ten.thousands|\(10[, ]?000 pe(rsons|ople)\)",
    1e6: r"(\b[ie]n[ _]|[(_]|, ?|^)(millions?|millionen|millones)\b",
}
UNIT_TAILS = "women|population|people|persons|frauen|einwohner|femmes|mujeres|habitante?s"
OTHER_UNIT = rf"{_PER}([1-9][0-9,]*) ({UNIT_TAILS})"
NO_UNIT = r"1|one|none|units?|number|persons?|people|per (person|woman|head)"

# Labels of age groups, without spaces. N is an age.
AGE_FILLERS = (
    r"\bof age|\bage[ds]?(?![a-z])|^age(?=lt|ge)|years?|yrs?|\bold\b|-?jahrige[nr]?|jahren?|jahr"
    r"|(?<![a-z])(ans?|anos?|de edad|revolus?|alter(?= \d)|edad|de|von|from|ar)\b"
    r"|^[xy]_?(?=\d|lt|ge)|(?<=\d)y$"
)
AGE_FORMS = {
    "bare": "N",
    "range": r"N(?:-+|to|bis|a|t|_)N|\[N,N\]",
    "short of": r"N(?:-|to|bis|a)(?:<|under|unter|lessthan|moins|menos)N|\[N,N\)",
    "open": r"N(?:\+|_?plus|(?:and|or|&)(?:over|older|above|more|up|\+)"
    r"|(?:und|u\.|oder)(?:mehr|alter)|(?:et|ou)(?:plus|\+)|[yo](?:mas|\+))"
    r"|(?:>=|≥|ge_?|ab)N|\[N,inf[])]",
    "over": r"(?:>|over|above|morethan|uber|plus|mas)N",
    "under": r"(?:<|lt|under|below|lessthan|unter|moins(?:d')?|menos|menor(?:es)?)N",
    "up to": r"N(?:-|(?:and|or|&)(?:under|younger|below|less)|undjunger|(?:ou|et)moins|[yo]menos)"
    r"|(?:<=|≤|upto|bis)N",
}
# Rows among the ages that have no age of their own.
AGELESS = {
    "rest": r"y_open|open.ended",
    "unknown": r"unk|unknown|not (stated|specified|reported)|ns$|(alter )?unbekannt|ohne angabe"
    r"|(age )?inconnu|non declare|no consta|desconocid[oa]|no especificad[oa]|ignorad[oa]",
    "tfr": r"tfr|total (period )?fertility|icf|isf|indicateur conjoncturel|zusammengefasste",
    "total": r"grand total|totals?|all|sum|insgesamt|zusammen|gesamt|summe|ensemble|tous|todas"
    r"|_t|999$|(age|years)_?all",
}
DAYS = {
    "1 January": r"\b0?1(st|er)?[. ]+(0?1\.|(de )?(jan|enero))|january 1\b|pjan"
    r"|\d{4}[-/.]01[-/.]01",
    "31 December": r"\b31(st)?[. ]+(12\.|(de )?d[ei][cz])|december 31|\d{4}[-/.]12[-/.]31",
}
NO_AGE = ("tfr", "total", "unknown")
# Rows below the ages with some other figure for all of them, such as the mean age.
SUMMARY = (
    r"\b(mean|median\w*|average|share|percent\w*|ratio|rate|index|expectancy|dependency|gfr|cbr"
    r"|[gn]rr|moyen|media|taux|tasa|anteil)\b|durchschnitt|quotient|ziffer"
)
TFR = r"\b(tfr|total fertility( rate)?|icf|isf)\W+(\d+[.,]\d+)"
AGE_COMPLETED = r"complet|.*\b(completed|last birthday|revolus?|vollendet\w*|cumplid\w+)\b.*"
AGE_REACHED = r"\breach|atteint dans"
# Where rows repeat an age, the category that stands for the whole or the usual. The first wins.
USUAL = (
    r"estimates?",
    r"medi(um|an)( variant)?",
    AGE_COMPLETED,
    r"_?t|total\w*( nacional)?|all( \w+){0,2}|insgesamt|ensemble|tod[oa]s( \w+){0,2}|nr|number",
)
COHORT_TITLE = r"cohort(?!.comp)|kohorten|generationensterbe|par generation"
PLACE_CODES = {
    "DEUTNP": "Germany",
    "DEUTE": "East Germany",
    "DEUTW": "West Germany",
    "FRATNP": "France",
    "GBR_NP": "United Kingdom",
    "GBRTENW": "England and Wales",
    "GBR_SCO": "Scotland",
    "GBR_NIR": "Northern Ireland",
    "NZL_NP": "New Zealand",
    "EL": "Greece",
    "DEUTSCHLAND": "Germany",
}


class Publisher(NamedTuple):
    """What a layout leaves unsaid. It is known by the names in its header, and by its title."""

    header: tuple[str, ...]
    title: str = ""
    count_unit: float | None = None
    labels_open_group: bool = False
    ignored: str = "(?!)"


HUMAN_DATABASE = Publisher(("year|code", "age|ardy"), "last modified", labels_open_group=True)
PUBLISHERS = (
    HUMAN_DATABASE,
    # The UN's bulk files.
    Publisher(("time", "variant", "agegrp(start)?"), count_unit=1e3, labels_open_group=True),
    # The WHO's "Value" is a rounded copy.
    Publisher(("factvaluenumeric|numericvalue",), ignored="Value"),
    # Actuaries' commutation columns and annuities borrow the life table's letters.
    Publisher(("dx", "nx", "mx", "lx", "ax|cx|rx"), ignored=r"[DNMACRS]\(?x\)?|\d*a\(?x\)?"),
)
