"""The columns that say what was laid, and where. Only these enter the model unasked.

A condition score or a count of faults may have been worked out from later faults. No back-test
can see that, so a header must be known to be harmless, and must hold no word that is suspect.
"""

import re
from collections.abc import Sequence
from enum import StrEnum

from cablerel.basics.spelling import plain


class Kind(StrEnum):
    MATERIAL = "material"
    MAKER = "maker"
    SIZE = "size"
    VOLTAGE = "voltage"
    LOAD = "load"
    GROUND = "ground"
    AREA = "area"
    LENGTH = "length"
    OTHER = "other"  # named by the user, and not known to be harmless

    @property
    def outlasts_replacement(self) -> bool:
        return self not in (Kind.MATERIAL, Kind.MAKER, Kind.OTHER)


def _words(text: str) -> re.Pattern[str]:
    """Whole words without accents. A * stands for any start or ending."""
    choices = (word.replace("*", r"\w*").replace("_", " ") for word in text.split())
    return re.compile(rf"\b(?:{'|'.join(choices)})\b")


# English, German, French, Dutch, Spanish, Italian, Portuguese, Polish, Czech, Danish, Russian and
# Chinese. The first kind that matches counts.
_HEADERS = {
    Kind.MAKER: "maker make manufactur* mfr mfg supplier vendor brand herst* fabrikat fabricant* "
    "fabrikant produttore costruttore producent vyrobce производитель изготовитель *厂家* *制造商*",
    Kind.GROUND: "soil* ground terrain surface geology duct* conduit laying burial buried depth "
    "install*_method install*_type boden* verlege* sol pose grond* bodem* suelo tendido terreno "
    "suolo posa solo grunt* gleba puda ulozeni jord* грунт* прокладк* *土壤* *敷设*",
    Kind.VOLTAGE: "*voltage* kv volts *spannung* tension *spanning* tensione tensao napiecie "
    "napeti *spaending* *spænding* напряжени* *电压*",
    Kind.SIZE: "size *csa cross_section* diam* dia mm2 sqmm awg kcmil gauge *querschnitt* "
    "*doorsnede* "
    "seccion sezione seccao secao przekroj prurez tvaersnit tværsnit сечени* диаметр *截面*",
    Kind.LOAD: "load loading utili[sz]ation auslastung belastung charge belasting carga carico "
    "obciazenie zatizeni belastning нагрузк* *负荷* *负载*",
    Kind.AREA: "area zone district region depot division territory urban rural environment town "
    "city municipality borough *gebiet bezirk gemeinde commune *gebied regio gemeente zona "
    "municipio comune regiao obszar rejon strefa oblast omrade kommune район* зона *区域* *地区*",
    Kind.MATERIAL: "material* materiau* materiaal matl insul* dielectric construction type "
    "cabletype "
    "family design conductor sheath armour armor isol* izol* aislamiento *typ bauart kabelart "
    "kabeltype soort tipo rodzaj druh материал изоляци* марка тип *绝缘* *型号* *类型*",
}
_SUSPECT = _words(
    "condition* health score* index rank* rating grade risk* critical* priority status state "
    "fault* fail* break* outage* defect* incident* event* damage* leak* burst* repair* replac* "
    "renew* rehab* lined lining relined inject* treat* test* inspect* survey* plan* program* "
    "project* remaining life hot* worst problem* label* comment* note* remark* count* last "
    "zustand* *storung* *fehler* *schaden* ersatz* etat defaut* panne* storing* conditie "
    "estado averia* falla* fallo* stato guast* avaria* falha* awari* stan poruch* stav fejl* "
    "tilstand состояни* отказ* поврежден* авари* *故障* *状态*"
)
_KINDS = {kind: _words(text) for kind, text in _HEADERS.items()}
_INSULATIONS = _words(
    "*xlpe* pilc* picas epr hepr eam hmwpe pe pvc paper* papier* polymer* plastic rubber oil mind "
    "vpe gplk *kba* na2xs* n2xs* pex apb kunststoff масляный бумажн* спэ"
)


def _spaced(text: str) -> str:
    return re.sub(r"[\W_]+", " ", plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)))


def kind_of(header: str, some_cells: Sequence[str]) -> Kind:
    """By its header; or, under any harmless header, a column of insulations by its cells."""
    words = _spaced(header)
    if _SUSPECT.search(words):
        return Kind.OTHER
    filled = [cell for cell in some_cells if cell]
    if sum(bool(_INSULATIONS.search(_spaced(cell))) for cell in filled) > len(filled) / 2:
        return Kind.MATERIAL
    return next((kind for kind, known in _KINDS.items() if known.search(words)), Kind.OTHER)
