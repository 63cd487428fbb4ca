"""The words by which headers are known. Each is a regular expression over lower-case words and single spaces."""

# For each column, its spellings from the surest to the least sure. Where two headers compete, the surer one wins.
SPELLINGS = {
    "mtbf": (
        r"mtbf|mean (?:operating )?time between failures?|m t b f",
        r"mttf|mean time to fail(?:ure)?|(?:operating )?time between failures|time to failure|mean up ?time",
        r"mtbcf|mtbo|mtbur|mean time between (?:outages|critical failures)|mean life",
    ),
    "mttr": (
        r"mttr|mean time to (?:repair|restore|restoration|recover|recovery|replace)|m t t r",
        r"(?:active )?(?:repair|rep|restoration|restore|recovery) (?:times?|duration)|time to (?:repair|restore)|mrt"
        r"|reparaturzeit|reparaturdauer|temps de réparation",
        r"mdt|(?:mean|average|avg) down ?time|down ?time(?=.{0,12}(?:per |/ ?)failure)|outage (?:duration|time)"
        r"|(?:active )?(?:repair|rep)(?= (?:hours|hrs|h|days|minutes)$)|replacement time",
    ),
    "failure_rate": (
        r"fail(?:ure)? ?rates?|ausfallrate|taux de (?:défaillance|panne)|tasa de fall[oa]s?",
        r"(?:lambda|λ)(?: ?p\b)?|hazard rate|failure (?:frequency|intensity)|rate of failures?|fr|afr",
    ),
    "repair_rate": (r"repair ?rates?|reparaturrate|taux de réparation", r"mu|μ|restoration rate|rate of repair"),
    "availability": (r"availability|verfügbarkeit|disponibilité|disponibilidad", r"avail|ai|ao"),
    "unit_cost": (
        r"unit ?(?:cost|price)|(?:cost|price) (?:per (?:unit|item|piece)|each|ea)|stückpreis|einzelpreis|prix unitaire",
        r"costs?|prices?|capex|preis|kosten|prix|coût|precio|costo|coste|prezzo",
    ),
    "min": (r"min|minimum|n ?min",),
    "max": (r"max|maximum|n ?max",),
    "required": (r"required|needed|k (?:out )?of n", r"req|reqd|must work"),
    "dormancy": (r"dormancy", r"stand ?by (?:mode|type|factor)|spares? (?:mode|type)|redundancy (?:mode|type)"),
    "crews": (r"crews?", r"repair (?:teams?|men)|repairmen|repairers"),
    "common_cause": (r"common ?cause(?: failures?)?", r"ccf|(?:beta|β) ?factor"),
    "weight": (r"weight|gewicht|poids|peso", r"mass|wt"),
    "volume": (r"volume|volumen", r"vol"),
    "power": (r"power|leistung|puissance", r"wattage"),
}
# Words that may stand beside a spelling without changing its meaning.
FILLERS = (
    "of the in per unit item component equipment each value values est estimated estimate expected predicted "
    "calculated assumed vendor manufacturer supplier datasheet quoted field observed demonstrated specified generic "
    "actual rated constant approx optional input data"
)
_COUNT_FILLERS = "units number no n qty quantity count copies components items allowed installed"
OWN_FILLERS = {
    "mtbf": "reliability",
    "mttr": "corrective r downtime",
    "failure_rate": "total overall",
    "availability": "inherent operational steady state a",
    "unit_cost": "purchase purchasing list net acquisition capital installed procurement budget budgetary ex excl vat",
    "min": f"{_COUNT_FILLERS} redundancy",
    "max": f"{_COUNT_FILLERS} redundancy",
    "required": f"{_COUNT_FILLERS} k m working running to operate min minimum",
    "dormancy": "factor mode type",
    "crews": f"{_COUNT_FILLERS} repair maintenance",
    "common_cause": "beta β factor fraction share",
    "weight": "net dry max",
    "power": "draw consumption demand max",
}
# Which end of a range a column holds, as in "MTBF low".
ENDS = {
    **dict.fromkeys(("min", "minimum", "low", "lower", "lowest", "lo", "from"), "low"),
    **dict.fromkeys(("max", "maximum", "high", "higher", "highest", "upper", "hi", "to"), "high"),
    **dict.fromkeys(
        ("mean", "average", "avg", "median", "mid", "middle", "typical", "typ", "likely", "nominal", "mode"), "middle"
    ),
}
GOOD_ENDS = ("best", "optimistic")
BAD_ENDS = ("worst", "pessimistic")
MORE_IS_BETTER = ("mtbf", "repair_rate", "availability")
END_FILLERS = "most bound limit case"
OPTION = r"options?|option name|alternatives?"
NAMES = (
    r"sub ?systems?(?: name)?",
    r"(?:(?:equipment|component|item|unit|asset|part|device|block|stage|module|product) )?name"
    r"|equipment|components?|assets?|devices?|machine|blocks?|stage|module|assembly"
    r"|komponente|bauteil|bezeichnung|composant|équipement|equipo|componente|nom|nombre",
    r"(?:\w+ )?(?:description|desc|designation)|items?|parts?|products?|element|label|systems?"
    r"|(?:equipment|component|item|asset|part|device) (?:type|class|category)",
    r"(?:\w+ )?(?:tag|id|uid|name|type|subtype|class|subclass|category|subcategory|group|model|kind|service|unit)"
    r"(?: no| number)?|(?:part|item) (?:no|number)|vendor|supplier|manufacturer|make|variant|size|location",
)
REMARKS = r"\b(?:notes?|comments?|remarks?|sources?|references?|refs?|url|links?|date|status)\b"
# Too often something else to be read unasked: beta is also Weibull's shape, and a 1 under standby is no
# active spare.
HINTS = {"beta": "common_cause", "β": "common_cause", "k": "required", "uptime": "availability", "standby": "dormancy"}
TOTALS = (
    r"(?:(?:grand|sub|system|overall|plant)[- ]?)?(?:totals?|sum)(?: (?:system|plant|costs?|all))?"
    r"|average|mean|summe|gesamt|totale|totaal|итого|合計|合计"
)
PERHAPS_TOTALS = r"\b(?:sub)?totals?\b|^(?:overall |whole )?(?:system|plant)$|^overall$"
PLACEHOLDERS = frozenset(
    ("-", "--", "---", "–", "—", "n/a", "na", "n.a.", "#n/a", "none", "null", "nan", "<na>", "\\n", "not applicable")
)
