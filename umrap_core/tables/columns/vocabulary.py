"""The words by which headers are known. Each is a regular expression over lower-case words and single spaces."""

from umrap_core.tables.vocabulary import any_foreign, foreign

# For each column, its spellings from the surest to the least sure. Where two headers compete, the surer one wins.
SPELLINGS = {
    "mtbf": (
        r"mtbf|mean (?:operating )?time between failures?|m t b f",
        r"mttf|mean time to fail(?:ure)?|(?:operating )?time between failures|time to failure|mean up ?time"
        rf"|{any_foreign('mtbf')}",
        r"mtbcf|mtbo|mtbur|mean time between (?:outages|critical failures)|mean life",
    ),
    "mttr": (
        r"mttr|mean time to (?:repair|restore|restoration|recover|recovery|replace)|m t t r",
        r"(?:active )?(?:repair|rep|restoration|restore|recovery) (?:times?|duration)|time to (?:repair|restore)|mrt"
        rf"|{any_foreign('mttr')}",
        r"mdt|(?:mean|average|avg) down ?time|down ?time(?=.{0,12}(?:per |/ ?)failure)|outage (?:duration|time)"
        r"|(?:active )?(?:repair|rep)(?= (?:hours|hrs|h|days|minutes)$)|replacement time",
    ),
    "failure_rate": (
        rf"fail(?:ure)? ?rates?|{any_foreign('failure_rate')}",
        r"(?:lambda|λ)(?: ?p\b)?|hazard rate|failure (?:frequency|intensity)|rate of failures?|fr|afr",
    ),
    "repair_rate": (rf"repair ?rates?|{any_foreign('repair_rate')}", r"mu|μ|restoration rate|rate of repair"),
    "availability": (rf"availability|{any_foreign('availability')}", r"avail|ai|ao"),
    "unavailability": (
        rf"unavailability|unavail|(?:equivalent )?forced outage rate|{any_foreign('unavailability')}",
        r"(?:^|(?<=\())(?:for|eford?)(?= ?(?:$|[()\[%]|pct|percent|pu))",
    ),
    "unit_cost": (
        rf"unit ?(?:cost|price)|(?:cost|price) (?:per (?:unit|item|piece)|each|ea)|{any_foreign('unit_cost')}",
        rf"costs?|prices?|capex|{any_foreign('cost')}",
    ),
    "min": (r"min|minimum|n ?min",),
    "max": (r"max|maximum|n ?max",),
    "required": (r"required|needed|k (?:out )?of n", r"req|reqd|must work"),
    "dormancy": (r"dormancy", r"stand ?by (?:mode|type|factor)|spares? (?:mode|type)|redundancy (?:mode|type)"),
    "crews": (r"crews?", r"repair (?:teams?|men)|repairmen|repairers"),
    "common_cause": (r"common ?cause(?: failures?)?", r"ccf|(?:beta|β) ?factor"),
    "weight": (rf"weight|{any_foreign('weight')}", r"mass|wt"),
    "volume": (rf"volume|{any_foreign('volume')}", r"vol"),
    "power": (rf"power|{any_foreign('power')}", r"wattage"),
}
# Words that may stand beside a spelling without changing its meaning.
FILLERS = (
    "of the in per unit item component equipment each value values est estimated estimate expected predicted "
    "calculated assumed vendor manufacturer supplier datasheet quoted field observed demonstrated specified generic "
    f"actual rated constant approx optional input data {' '.join(foreign('in') + foreign('filler'))}"
)
# Beside a failure or repair figure, these say whose it is, or where it comes from.
PROVENANCE = (
    r"\b(?:sub ?system|part|device|module|asset|machine|block|element|hardware|single|individual|lru|oem|design|spec"
    r"|target|contract(?:ual)?|guaranteed|warranty|stated|claimed|published|reported|catalog(?:ue)?|handbook|sheet"
    r"|measured|historical|empirical|experienced|theoretical|computed|derived|approximate|adjusted|base(?:line)?|site"
    r"|current|default|used|selected|proposed|inherent|intrinsic|random|operational|unplanned|unscheduled|forced"
    r"|permanent|sustained|elapsed|incl(?:uding)? (?:logistics?|delays?|waiting|travel|spares)"
    r"|basic|updated|revised|recommended|reference|expert|final|initial|modell?ed|elicited|assigned|adopted|active"
    r"|one|range|distribution|on ?site|with spares|i|θ"
    r"|corrective|oreda|telcordia|bellcore|nprd|fides|exida|ccps|ground benign|gb"
    r"|(?:ieee|iec|iso|sr|sn|mil(?: hdbk)?)(?:[ -]?[0-9]+f?)?)\b"
    r"|\[[1-9][0-9]?\]|(?:@|\bat\b)? ?[0-9]{2} ?(?:° ?|deg ?)?[cf]\b"
    r"|(?<![0-9])(?:19[5-9][0-9]|20(?!00)[0-9]{2})\b(?! ?h)"
)
EQUIPMENT = (
    r"\b(?:pump|motor|valve|fan|blower|compressor|turbine|engine|generator|transformer|breaker|inverter|battery|ups"
    r"|chiller|boiler|sensor|transmitter|controller|server|switch|router|node|disk|drive|board|card|assembly|product)\b"
)
# Measures that are no span of calendar time, or that spread a figure over something else.
OTHER_MEASURES = (
    r"\b(?:cycles?|km|kms|miles?|mi|shifts?|demands?|starts|operations|ops|revolutions|flights|landings|quarters?"
    r"|ms|man|person|labou?r|manhours?|(?:working|business|work) ?days?)\b"
)
_COUNT_FILLERS = "units number no n qty quantity count copies components items allowed installed"
OWN_FILLERS = {
    "mtbf": "reliability",
    "mttr": "corrective r downtime",
    "failure_rate": "total overall",
    "availability": "inherent operational steady state a",
    "unavailability": "inherent operational steady state u q",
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
PERCENTILE = r"p([0-9]{1,2})"
MIDDLE_ALONE = r"ml|expected|base|best (?:estimate|guess)|most (?:likely|probable)"
GOOD_ENDS = ("best", "optimistic")
BAD_ENDS = ("worst", "pessimistic")
END_FILLERS = "most bound limit case"
OPTION = r"options?|option name|alternatives?"
NAMES = (
    r"sub ?systems?(?: name)?",
    r"(?:(?:equipment|component|item|unit|asset|part|device|block|stage|module|product) )?name"
    r"|equipment|components?|assets?|devices?|machine|blocks?|stage|module|assembly"
    rf"|{any_foreign('name')}",
    r"(?:\w+ )?(?:description|desc|designation)|items?|parts?|products?|element|label|systems?"
    r"|(?:equipment|component|item|asset|part|device) (?:type|class|category)",
    r"(?:\w+ )?(?:tag|id|uid|name|type|subtype|class|subclass|category|subcategory|group|model|kind|service|unit)"
    r"(?: no| number)?|(?:part|item) (?:no|number)|vendor|supplier|manufacturer|make|variant|size|location",
    any_foreign("other_name"),
)
REMARKS = r"\b(?:notes?|comments?|remarks?|sources?|references?|refs?|url|links?|date|status)\b"
FAILURE_MODE = (
    rf"(?:fail(?:ure)?|fault) ?(?:modes?|causes?|mechanisms?)(?: name| description)?|{any_foreign('failure_mode')}"
)
ALL_MODES = rf"all(?: failure)?(?: modes| failures| causes)?|total|overall|sum|{any_foreign('total')}"
QUANTITY = (
    r"(?:total |unit |part )?(?:qty|quantity|count|units|pcs|population)(?: (?:required|used|per system|n))?"
    rf"|(?:no|number|num|n) (?:of )?(?:units|items|parts|components|off)|{any_foreign('quantity')}"
)
VOTING = (
    r"(?:\w+ )?(?:voting|vote|config|configuration|redundancy|arrangement|architecture|sparing)(?: \w+)?"
    rf"|[mk] ?(?:oo|out of|of|/) ?n|{any_foreign('voting')}"
)
# Headers that are never read unasked, but may be one of these columns.
LOOK_ALIKES = {
    "part_of": r"(?:(?:\w+ )?(?:train|parent|group)|part ?of|member of|belongs to|string|skid|branch|leg|package"
    rf"|{any_foreign('group')})(?: (?:name|id|no|number|group|system|item|block|assembly))?",
    "needs": r"needs|(?:group |success )?logic|gate",
    "planned_downtime": r"(?:annual |yearly )?(?:(?:planned|scheduled|preventive|preventative)"
    r" (?:down ?time|outages?|maint\w*|work|shutdown)|pm|(?:maintenance|service)(?= (?:hours|hrs|days|down ?time)))"
    r"(?: (?:hours|hrs|h|days|weeks|time|duration|down ?time))*(?: ?(?:per |a |/ ?)(?:year|yr))?",
    "yearly_cost": r"(?:(?:annual|yearly) )?(?:o ?& ?m|opex|(?:running|operating|maintenance|service|support) costs?)"
    r"(?: costs?)?(?: ?(?:per |/ ?)(?:year|yr))?|(?:annual|yearly) (?:costs?|maintenance|upkeep)"
    r"|costs? ?(?:per |/ ?)(?:year|yr|annum)",
    "repair_cost": r"(?:\w+ )?(?:repair|corrective(?: maintenance)?) costs?"
    r"|costs? ?(?:per |of |to |/ ?)(?:a |one )?(?:repair|failure)",
    "installed": r"(?:(?:qty|quantity|units|no|number|count|currently) )?"
    r"(?:installed|existing|as built|fitted|in service)(?: (?:qty|quantity|units|count|number|today))?"
    r"|current (?:qty|quantity|units|count)",
    "required": r"duty(?: units| qty)?",
    "failure_mode": r"modes?|severity|causes?|(?:failure|fault)(?: (?:type|class|category|severity|description))?",
}
MODE_SHARE = (
    r"(?:failure )?mode (?:ratio|share|fraction|distribution|probability|%)|(?:failure )?(?:ratio|share)|alpha|α"
)
SPARES = r"stand ?by(?: units| qty)?"
# Too often something else to be read unasked: beta is also Weibull's shape.
HINTS = {"beta": "common_cause", "β": "common_cause", "k": "required", "uptime": "availability", "standby": "dormancy"}
TOTALS = (
    r"(?:(?:grand|sub|system|overall|plant)[- ]?)?(?:totals?|sum)(?: (?:system|plant|costs?|all))?"
    rf"|average|mean|{any_foreign('total')}"
)
_WHOLE = rf"(?:system|plant|{any_foreign('whole')})"
_WHOLE_OR_PART = rf"(?:{_WHOLE}|line|installation|facility|site|chain)"
SURE_WHOLE = (
    rf"(?:overall|whole|entire|complete|combined|total|series) {_WHOLE_OR_PART}(?: ?\(.*\))?"
    rf"|{_WHOLE_OR_PART}[ ,(]+(?:overall|total|(?:all )?(?:in )?series)\)?"
)
PERHAPS_TOTALS = rf"\b(?:sub)?totals?\b|^(?:{SURE_WHOLE}|(?:(?:full )?{_WHOLE}|overall|combined)(?: ?\(.*\))?)$"
UNKNOWNS = frozenset(("tbd", "tbc", "tba", "?", "unknown", "pending", "no data"))
PLACEHOLDERS = frozenset(
    ("-", "--", "---", "–", "—", "n/a", "na", "n.a.", "#n/a", "none", "null", "nan", "<na>", "\\n", "not applicable")
)
