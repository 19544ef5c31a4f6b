"""What a column's name means, in the symbols and languages that providers use."""

import functools
import re
import unicodedata
from dataclasses import dataclass, replace

from optim.core.spectrum import PeriodKind


@dataclass(frozen=True)
class Meaning:
    """Of two columns for one quantity, the one of higher `rank` is taken."""

    quantity: str
    rank: int = 5
    kind: PeriodKind | None = None
    unit: str = ""
    reason: str = "a usual name for it"


_HS, _TP, _DIRECTION = Meaning("hs", 9), Meaning("tp", 9), Meaning("direction", 9)
_H13, _FP = Meaning("hs", 7), Meaning("tp", 7, unit="hz")
_TM02, _TZ = Meaning("mean_period", 9, "tm02"), Meaning("mean_period", 8, "tm02")
_TM01, _TE = Meaning("mean_period", 7, "tm01"), Meaning("mean_period", 5, "te")
_MEAN_PERIOD, _PEAK_DIRECTION = Meaning("mean_period", 4), Meaning("direction", 7)

_SYMBOLS = {
    _HS: "hs hm0 hmo hsig hsign swh wvht vhm0 wavehs hsignificant sigwaveheight",
    _H13: "vavh h13 h3 hsig13 vghs whth wssh havg3 h13d vcar",
    _TP: "tp tpeak dpd vtpk dominantwpd wavetp pwp tpic tpico tpicco rtp rtpeak tps tpsmoo peakper perpw wppe",
    Meaning("tp", 10): "pp1d",  # beside it, `tp` is ERA5's total precipitation
    _FP: "fp fpeak",
    Meaning("tp", 6, unit="rad_s"): "wp omegap",
    _TM02: "tm02 t02 tm2 vtm02 mp2 tmo2 apd averagewpd",
    _TZ: "tz vtza wavetz tzero",
    _TM01: "tm01 t01 tm1 vtm01 mp1 tmo1",
    _TE: "te tm10 tmm10 t0m1 tm0m1 vtm10 tmp",
    replace(_TM02, rank=6, unit="hz"): "f02",
    replace(_TE, unit="hz"): "f0m1",
    _MEAN_PERIOD: "tm ta tmean tavg tav mwp waveta tmed vgta",
    _DIRECTION: "mwd vmdr dm dirm mdir thq th0 dmd wavedir meandir dirmean",
    _PEAK_DIRECTION: "dp pdir dirp vped wavedp pwd dpm peakdir dirpeak pkdir",
    Meaning("direction", 4): "dir direction direzione direccion direcao richtung smjer richting",
}
_STANDARD_NAMES = {
    "significant_height": _HS,
    "period_at_variance_spectral_density_maximum": _TP,
    "frequency_at_variance_spectral_density_maximum": _FP,
    "mean_period_from_variance_spectral_density_second_frequency_moment": _TM02,
    "zero_upcrossing_period": _TZ,
    "mean_period_from_variance_spectral_density_first_frequency_moment": _TM01,
    "mean_period_from_variance_spectral_density_inverse_frequency_moment": _TE,
    "mean_period": _MEAN_PERIOD,
    "from_direction": _DIRECTION,
    "to_direction": Meaning("direction", 8, unit="to"),
    "from_direction_at_variance_spectral_density_maximum": _PEAK_DIRECTION,
}
# These count only as a whole name.
_NAMES = {
    Meaning(
        "time", 9
    ): "datetime dateandtime timestamp validtime timeutc isotime wavetime obstime epochtime epoch "
    "unixtime fechahora fechayhora dataora dataeora datahora dateheure dateetheure datumzeit datumtijd "
    "zeitstempel zeitpunkt datumivrijeme datumvrijeme",
    Meaning("time", 7): "date fecha data datum waarnemingdatum",
    Meaning("time", 5): "time tempo tiempo temps zeit vrijeme tijd",
    Meaning("year"): "yy yyyy year yr aa aaaa anno ano annee jahr godina jaar",
    Meaning("month"): "mm mo month mon mes mese mois monat mjesec maand",
    Meaning("day"): "dd dy day dia giorno gg jour tag dan dag",
    Meaning("hour"): "hh hr hour hours hhmm hrmn hora ora heure stunde uhrzeit sat uur waarnemingtijd",
    Meaning("minute"): "mn mi min minute minutes minuto minuti minuta",
    Meaning("site", 9): "station stationid stationname site siteid sitename stationcode stazione estacion "
    "estacao postaja meetpuntidentificatie platformcode metastationname stn",
    Meaning("site", 5): "buoy buoyid buoyname location locationid locatie platform platformid boa boya boia "
    "bouee boje plutaca lokacija spotterid deployment point pointid",
    Meaning("latitude"): "lat latitude latitud latitudine breite navlat metadeploylatitude",
    Meaning("longitude"): "lon long lng longitude longitud longitudine lange navlon metadeploylongitude",
    Meaning("weight"): "count counts occurrences occurrence occurences probability prob percent percentage "
    "nobs numberofoccurrences frequencyofoccurrence probabilityofoccurrence hoursperyear",
    Meaning("label", 9): "grootheidcode",
    Meaning("label", 5): "parameter parametercode parametername variable quantity parametro parametre",
    Meaning("value"): "value numeriekewaarde waarde meting valore valor valeur wert resultmean",
    Meaning("unit"): "unit units eenheid eenheidcode unita unidad unite einheit",
}
_HEIGHT = r"(height|ht\b|hgt|altezza|altura|hauteur|hohe|hoehe|visina|hoogte)"
_PERIOD = r"(p.?riod|\bper\b|razdoblje)"
_PEAK = r"(peak|spectral maximum|density maximum|dominant|picco|\bpico?\b|vrsn|\bvrh|spitze|piek)"
_HEADING = r"(\bdir|direction|richtung|smjer|richting)"
_PHRASES = (
    (_DIRECTION, (_HEADING, r"\b(mean|medi|moyen|mittl|srednj|gemid)")),
    (_PEAK_DIRECTION, (_HEADING, _PEAK + r"|wave|\bond[ae]|oleaje|vague|houle|wellen|\bval|golf")),
    (_HS, (_HEIGHT, r"(\bsig|zna.?ajn)")),
    (_TP, (_PERIOD, _PEAK)),
    (_FP, (r"(fre[qck]u|frekv|\bfreq)", _PEAK)),
    (_TM02, (_PERIOD, r"\bm0 m2\b|second (frequency )?moment")),
    (_TM01, (_PERIOD, r"\bm0 m1\b|first (frequency )?moment")),
    (_TZ, (_PERIOD, r"(zero|crossing|\bcero|nulldurch)")),
    (_TE, (_PERIOD, r"energ|inverse (frequency )?moment")),
    (_MEAN_PERIOD, (_PERIOD, r"\b(mean|av|medi|moyen|mittl|srednj|gemid)")),
    (
        Meaning("hs", 4),
        (r"^(wave ?(height|ht)|wellenh(o|oe)he|golfhoogte|visina val\w*|altezza (d )?onda)$",),
    ),
)
_DECOY = re.compile(
    r"\b(h?max\w*|massim\w*|maks\w*|minim\w*|swell\w*|wind\w*|sea|ww|sw\d?|sw[ph]\d|[fv]\d?|p\d|part\w*|primary"
    r"|secondary|viento|vento?|fondo|dunung|deining|vjetr\w*|mrtv\w*|current|corrente|std\w*|sd|dev\w*|spr\w*"
    r"|dispers\w*|err\w*|bias|uncert\w*|anomaly|canal|dm|ig|infragravity|[lh]f|w|ws|morto)\b"
    r"|swell|wind|maxim|spread"
)
_HARMLESS = re.compile(
    r"sea (surface|state)|(wind( waves?| sea)?|sea) (and|plus) swell"
    r"|(spectral|density|spectrum) maximum|maximum (of (the )?)?(spectr|energy|variance)"
)
_FLAG = re.compile(r"\b(qc\w*|qf|flags?|quality|qual|kwaliteitsoordeel|calidad|qualita|qualite)\b")
_FLAG_WORDS = re.compile(r"\b(code|control|primary|wave|data|agg|qartod)\b")
_UNITS = {
    "m": "m meter meters metre metres metri metros metar",
    "cm": "cm centimeter centimeters centimetre centimetres centimetri centimetros zentimeter centimetara",
    "mm": "mm millimeter millimeters millimetre millimetres",
    "dm": "dm",
    "ft": "ft feet foot pies pieds piedi pes fuss voet stopa",
    "s": "s sec secs second seconds seg segundos secondi secondes sek sekunden",
    "hz": "hz hertz 1s s1",
    "mhz": "mhz",
    "rad_s": "rads radsec rads1",
    "rad": "rad radian radians",
    "deg": "deg degt degree degrees degreet degreetrue degreestrue degn degreesnorth degreeseast graad",
    "degc": "c degc celsius degreesc degreec degreescelsius k kelvin",
    "utc": "utc gmt",
}
_SPELLED = str.maketrans({"ω": "omega", "ß": "ss"})
_SUBSCRIPT = re.compile(r"(?<![A-Za-z])([HT])_(?:\{([^{}]*)\}|(s)(?![A-Za-z]))", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


def _by_word(table: dict[Meaning, str]) -> dict[str, Meaning]:
    return {word: meaning for meaning, words in table.items() for word in words.split()}


_BY_SYMBOL, _BY_NAME = _by_word(_SYMBOLS), _by_word(_NAMES)
_BY_UNIT = {word: unit for unit, words in _UNITS.items() for word in words.split()}


def words_of(text: str) -> list[str]:
    """Lower-case words without accents. `PeakPeriod` is two words; `Tm-10` and `H1/3` are one each."""
    plain = unicodedata.normalize("NFKD", text[:300].translate(_SPELLED)).encode("ascii", "ignore").decode()
    plain = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])|(?<=[a-z0-9])(?=(Ft|Cm)$)", " ", plain).lower()
    plain = re.sub(r"\b(t_?m)_?-1[,_]?0", r"tm10", plain)
    return re.findall(r"[a-z0-9]+", re.sub(r"\b(h_?1)[/_]3", "h13", plain))


def unit_of(text: str) -> str:
    """The unit that a text such as `[metres]` or `rad/s` names, or "" if it names none."""
    return _BY_UNIT.get("".join(words_of(text)), "")


def split_unit(name: str) -> tuple[list[str], list[str], str]:
    """A name's words outside brackets, those inside, and its unit."""
    name = _SUBSCRIPT.sub(r"\1\2\3", name[:300]).replace("(')", "(ft)")  # H_s is Hs, not H in seconds
    brackets = _BRACKETS.findall(name)
    unit = next(filter(None, map(unit_of, reversed(brackets))), "")
    words = words_of(_BRACKETS.sub(" ", name))
    for length in (2, 1):
        suffix = _BY_UNIT.get("".join(words[-length:]))
        if len(words) > length and suffix and suffix not in ("dm", "degc"):  # `_DM` is a data mode
            words, unit = words[:-length], unit or suffix
            words = words[:-1] if len(words) > 1 and words[-1] in ("in", "en", "u") else words
            break
    inside = [word for text in brackets if not unit_of(text) for word in words_of(text)]
    return words, inside, unit or next((_BY_UNIT[w] for w in inside if _BY_UNIT.get(w) in ("cm", "ft")), "")


def height_unit_in(remarks: str) -> str:
    """The one unit that lines such as `Wave heights in feet` give to Hs; "" for none, or for several."""
    units = set()
    for line in remarks.splitlines():
        words = words_of(line)
        about_hs = any(_BY_SYMBOL.get(word) in (_HS, _H13) for word in words)
        only_units = all(word in _BY_UNIT for word in words) and not re.search(r"[,;\t|]", line)
        if about_hs or only_units or re.search(r"wave heights?\b|^units?\b", " ".join(words)):
            # "Depth 60 ft" and "ft/s" give no unit of Hs.
            text = re.sub(r"(?<![A-Za-z\d])[\d.]+[ -]?[A-Za-z]+|\w+/s\b|(?i:\b[ymdh]{2,4}\b)", " ", line)
            units |= {_BY_UNIT.get(word, "") for word in words_of(text)} & {"m", "cm", "ft"}
    return units.pop() if len(units) == 1 else ""


def standard_meaning(standard_name: str) -> Meaning | None:
    if standard_name in ("time", "latitude", "longitude"):
        return Meaning(standard_name, 9, reason="its CF standard name")
    start, _, rest = standard_name.partition("sea_surface_wave_")
    meaning = None if start else _STANDARD_NAMES.get(rest)
    return meaning and replace(meaning, reason="its CF standard name")


def is_decoy(name: str) -> bool:
    """Whether the name speaks of a maximum, a partition, a spread or a flag."""
    text = _HARMLESS.sub("", " ".join(words_of(name)))
    return bool(_DECOY.search(text) or _FLAG.search(text)) and text not in _BY_SYMBOL


def flagged_name(name: str) -> str | None:
    """What a flag column is about: `hs` for `Hs_QC`, "" for the whole row, None if it is no flag."""
    text = " ".join(split_unit(name)[0])
    return _FLAG_WORDS.sub("", _FLAG.sub("", text)).strip() if _FLAG.search(text) else None


@functools.lru_cache(maxsize=4096)
def meaning_of(name: str) -> Meaning | None:
    if name == "SwH":  # NDBC's swell height
        return None
    words, inside, _ = split_unit(name)
    whole = "".join(words)
    if known := _BY_NAME.get(whole) or standard_meaning("_".join(words)):
        return known
    if is_decoy(" ".join(words + inside)):
        return None
    if whole in _BY_SYMBOL:
        return _BY_SYMBOL[whole]
    text = " ".join(words + inside)
    symbol = next((_BY_SYMBOL[w] for w in words + inside if w in _BY_SYMBOL and w not in ("dir", "te")), None)
    for meaning, patterns in _PHRASES:
        if all(re.search(pattern, text) for pattern in patterns):
            exact = symbol if symbol and symbol.quantity == meaning.quantity and symbol.rank > 4 else meaning
            return replace(exact, reason="its name says so")
    if symbol and symbol.rank > 4 and len(words) <= 4:
        return replace(symbol, rank=symbol.rank // 3, reason="its name holds the usual symbol")
    if words and len(words) <= 4 and _BY_NAME.get(words[0], _HS).quantity == "time":
        return replace(_BY_NAME[words[0]], rank=_BY_NAME[words[0]].rank - 1)
    return None
