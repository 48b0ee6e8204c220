"""The clean synthetic register again, laid out as real systems and utilities export theirs.

Each function gives the sheets, by name.
"""

from pathlib import Path

import numpy as np
import pandas as pd

CLEAN = Path(__file__).with_name("exports") / "clean"
A = pd.read_csv(CLEAN / "assets.csv", parse_dates=["installed"])
F = pd.read_csv(CLEAN / "faults.csv", parse_dates=["failed"])
NUMBER, HIT = A.index.to_numpy(), F.failed_asset.str[1:].astype(int).to_numpy()
METRES, DUG = (A.length_km * 1000).round().astype(int), (F.cause == "dig-in").to_numpy()


def causes(internal, third_party):
    return [
        each[n % len(each)] for n, each in enumerate(third_party if d else internal for d in DUG)
    ]


def with_more(table, count, **changes):
    """The table, and then `count` of its rows again with these cells changed."""
    more = table.iloc[:: len(table) // count][:count].copy()
    for header, change in changes.items():
        more[header] = change(more[header]) if callable(change) else change
    return pd.concat([table, more], ignore_index=True)


def days(dates, form):
    return dates.dt.strftime(form)


def commas(numbers):
    return numbers.astype(str).str.replace(".", ",")


def sap_labels():
    """IH08 and IW29 as the screen's labels head them. The length is a quantity with a unit."""
    assets = pd.DataFrame({
        "Equipment": 10004000 + NUMBER, "Description": "11kV cable " + A.build,
        "Functional Loc.": [f"NET-MV-{n // 10:03}" for n in NUMBER], "Object Type": "CABLE",
        "System status": "INST", "Start-up date": days(A.installed, "%d.%m.%Y"),
        "Quantity": METRES, "Base Unit of Measure": "M", "Created On": "01.04.2009",
    })  # fmt: skip
    assets = with_more(
        assets, 20, **{"Equipment": lambda n: n + 5000, "System status": "INAC DLFL"}
    )
    faults = pd.DataFrame({
        "Notification": 300100000 + F.index, "Notifictn type": "M2",
        "Notif.date": days(F.failed + pd.Timedelta(days=1), "%d.%m.%Y"),
        "Malfunct. start": days(F.failed, "%d.%m.%Y"), "Start of Malfunctn (Time)": "08:15:00",
        "Malfunct.end": days(F.failed + pd.Timedelta(days=2), "%d.%m.%Y"),
        "Equipment": 10004000 + HIT, "System status": "NOCO ORAS", "Breakdown": "X",
        "Breakdown dur.": "3,50", "Cause code": np.where(DUG, "0020", "0010"),
        "Cause code text": causes(["Wear and tear", "Material defect"], ["Damage by 3rd party"]),
    })  # fmt: skip
    deleted = {"Notification": lambda n: n + 9000, "System status": "DLFL NOCO"}
    return {"IH08": assets, "IW29": with_more(faults, 15, **deleted)}


def sap_tables():
    """EQUI and QMEL by their field names: padded numbers, and 00000000 for no date."""
    assets = pd.DataFrame({
        "MANDT": "100", "EQUNR": [f"{10004000 + n:018}" for n in NUMBER], "EQART": "KABEL",
        "ERDAT": "20090401", "INBDT": days(A.installed, "%Y%m%d"), "BAUJJ": A.installed.dt.year,
        "ANSDT": "00000000", "LINEAR_LENGTH": commas(A.length_km), "LINEAR_UNIT": "KM",
    })  # fmt: skip
    faults = pd.DataFrame({
        "QMNUM": [f"{300100000 + n:012}" for n in F.index], "QMART": "M2",
        "EQUNR": 10004000 + HIT, "QMDAT": days(F.failed, "%Y%m%d"),
        "AUSVN": days(F.failed, "%Y%m%d"), "AUZTV": "081500", "AUSBS": "00000000",
        "URTXT": causes(["Alterung", "Montagefehler"], ["Erd- und Baggerarbeiten"]),
    })  # fmt: skip
    return {"EQUI": assets, "QMEL": faults}


def maximo():
    """Assets of all classes, and work orders of all types."""
    stamp = "%Y-%m-%d-%H.%M.%S.000000"
    assets = pd.DataFrame({
        "ASSETNUM": [f"CBL{n:05}" for n in NUMBER], "SITEID": "NORTH", "ASSETTYPE": "UG CABLE",
        "LOCATION": [f"L{n // 4}" for n in NUMBER], "STATUS": "OPERATING",
        "INSTALLDATE": days(A.installed, stamp), "STATUSDATE": "2015-06-01-00.00.00.000000",
        "LENGTH": (A.length_km / 0.0003048).round(1), "MEASUREUNITID": "FEET",
    })  # fmt: skip
    assets = with_more(assets, 12, ASSETNUM=lambda n: n + "N", STATUS="NOT READY")
    assets = with_more(assets, 30, ASSETNUM=lambda n: "X" + n, ASSETTYPE="TRANSFORMER", LENGTH="")
    faults = pd.DataFrame({
        "WONUM": 51000 + F.index, "ASSETNUM": [f"CBL{n:05}" for n in HIT], "WORKTYPE": "EM",
        "STATUS": "CLOSE", "REPORTDATE": days(F.failed, stamp), "FAILDATE": days(F.failed, stamp),
        "ACTFINISH": days(F.failed + pd.Timedelta(days=3), stamp), "FAILURECODE": "CABLE",
        "PROBLEMCODE": "OUTAGE", "FR1CODE": causes(["AGE", "CORROSION"], ["DIGIN"]),
    })  # fmt: skip
    faults = with_more(faults, 40, WONUM=lambda n: n + 9000, WORKTYPE="PM", FR1CODE="")
    return {
        "ASSET": assets,
        "WORKORDER": with_more(faults, 9, WONUM=lambda n: n + 20000, STATUS="CAN"),
    }


def arcgis():
    """Two feature layers from the REST service, with their editor tracking."""

    def epoch(dates):
        return (dates - pd.Timestamp("1970-01-01")) // pd.Timedelta(milliseconds=1)

    assets = pd.DataFrame({
        "OBJECTID": NUMBER + 1, "FACILITYID": [f"UG-{n:04}" for n in NUMBER],
        "SUBTYPECD": "Three Phase Primary Underground", "FEEDERID": [f"F{n // 10}" for n in NUMBER],
        "LIFECYCLESTATUS": "In Service", "INSTALLATIONDATE": epoch(A.installed),
        "created_date": 1420070400000, "last_edited_date": 1600000000000 + NUMBER,
        "MEASUREDLENGTH_M": METRES, "SHAPE_Length": METRES * 0.98, "CONDUCTORCOUNT": 3,
    })  # fmt: skip
    new = {"OBJECTID": lambda n: n + 1000, "FACILITYID": lambda n: n + "P"}
    assets = with_more(assets, 25, **new, LIFECYCLESTATUS="Proposed")
    faults = pd.DataFrame({
        "OBJECTID": F.index + 1, "FACILITYID": [f"ug {n}" for n in HIT],
        "OUTAGE_START": epoch(F.failed) + 36_000_000, "OUTAGE_END": epoch(F.failed) + 46_000_000,
        "CAUSE": causes(["Equipment Failure", "Deterioration"], ["Dig-In", "Contractor damage"]),
        "NUM_CUST": 100 + F.index % 50, "last_edited_date": 1700000000000,
    })  # fmt: skip
    return {"PriUGElectricLineSegment": assets, "Outages": faults}


def outage_system():
    """An Oracle outage system: a row for each step of restoration, on any equipment."""
    assets = pd.DataFrame({
        "SECTION_REF": A.asset_id, "YEAR_LAID": A.installed.dt.year,
        "DATE_LAID": days(A.installed, "%d-%b-%Y").str.upper(), "ROUTE_LENGTH_KM": A.length_km,
        "NO_OF_JOINTS": 1 + NUMBER % 6, "OH/UG": "UG",
    })  # fmt: skip
    assets = with_more(assets, 50, **{"SECTION_REF": lambda n: n + "L", "OH/UG": "OH"})
    faults = pd.DataFrame({
        "EVENT_ID": 880000 + F.index, "STEP_NO": 1,
        "OUTAGE_TIME": days(F.failed, "%d-%b-%y 11.40.00.000000000 PM").str.upper(),
        "RESTORE_TIME": days(F.failed + pd.Timedelta(days=1), "%d-%b-%y 01.40.00.000000000 AM"),
        "SECTION_REF": F.failed_asset, "EQUIPMENT_TYPE": "U/G Cable", "PLANNED_FLAG": "N",
        "CUSTOMERS_OUT": 120, "DURATION_MIN": 45, "CALL_COUNT": 2 + F.index % 9,
        "PRIMARY_CAUSE": causes(["Deterioration due to wear"], ["By developers or contractors"]),
    })  # fmt: skip
    faults = with_more(faults, 100, STEP_NO=2, CUSTOMERS_OUT=30, DURATION_MIN=240, SECTION_REF="")
    faults = with_more(faults, 30, EVENT_ID=lambda n: n + 5000, PLANNED_FLAG="Y", PRIMARY_CAUSE="")
    faults = with_more(faults, 20, EVENT_ID=lambda n: n + 50000, EQUIPMENT_TYPE="Pole mounted fuse")
    return {"Sections": assets, "Events": faults}


def _national(headers, statuses, words, form, kinds):
    """Assets with some retired, and faults with some on a transformer, in one language."""
    key, laid, length, status, number, failed, link, part, cause = headers.split(";")
    assets = pd.DataFrame(
        {key: A.asset_id, laid: days(A.installed, form), length: METRES, status: statuses[0]}
    )
    assets = with_more(assets, 30, **{key: lambda n: n + "X", status: statuses[1]})
    faults = pd.DataFrame({
        number: [f"{day.year}/{n:04}" for n, day in enumerate(F.failed)],
        failed: days(F.failed, f"{form} 14:30"),
        link: F.failed_asset, part: kinds[0], cause: causes(*words),
    })  # fmt: skip
    faults = with_more(with_more(faults, 50), 25, **{number: lambda n: n + "9", part: kinds[1]})
    return {"1": assets, "2": faults}


def spanish():
    return _national(
        "Código del tramo;Fecha de puesta en servicio;Longitud (m);Estado;Nº de incidencia;"
        "Fecha y hora de la avería;Código tramo;Elemento afectado;Causa de la avería",
        ("En servicio", "Fuera de servicio"),
        (["Envejecimiento del aislamiento", "Sobretensión"], ["Daños por terceros", "Excavadora"]),
        "%d/%m/%Y",
        ("Cable subterráneo", "Transformador MT/BT"),
    )


def italian():
    return _national(
        "Codice tratta;Data di posa;Lunghezza [m];Stato;N. guasto;Data e ora guasto;Codice tratta;"
        "Componente guasto;Causa del guasto",
        ("In esercizio", "Dismesso"),
        (
            ["Invecchiamento", "Cedimento dell'isolamento"],
            ["Danneggiamento da terzi", "Lavori di scavo"],
        ),
        "%d/%m/%Y",
        ("Cavo MT", "Trasformatore"),
    )


def portuguese():
    return _national(
        "Código do trecho;Data de instalação;Comprimento (m);Situação;Nº da ocorrência;"
        "Data da falha;Código do trecho;Tipo de equipamento;Causa",
        ("Em operação", "Desativado"),
        (["Envelhecimento", "Degradação do material"], ["Ação de terceiros", "Escavação"]),
        "%d/%m/%Y",
        ("Cabo subterrâneo", "Chave fusível"),
    )


def polish():
    return _national(
        "Nr odcinka;Data ułożenia;Długość odcinka [m];Stan;Nr zdarzenia;Data wystąpienia awarii;"
        "Nr odcinka;Uszkodzony element;Przyczyna awarii",
        ("Czynny", "Nieczynny"),
        (
            ["Starzenie izolacji", "Wada materiałowa"],
            ["Działanie osób postronnych", "Prace ziemne"],
        ),
        "%d.%m.%Y",
        ("Kabel SN", "Linia napowietrzna"),
    )


def danish():
    return _national(
        "Kabel-ID;Idriftsættelsesdato;Længde (m);Driftsstatus;Hændelsesnr.;Fejltidspunkt;Kabel-ID;"
        "Fejlramt komponent;Fejlårsag",
        ("I drift", "Ude af drift"),
        (["Ældning", "Materialefejl"], ["Graveskade", "Gravearbejde"]),
        "%d-%m-%Y",
        ("Jordkabel", "Transformer"),
    )


def russian():
    return _national(
        "№ участка;Дата ввода в эксплуатацию;Протяжённость, м;Состояние;№ акта;"
        "Дата и время повреждения;№ участка;Повреждённый элемент;Причина повреждения",
        ("В эксплуатации", "Выведена из эксплуатации"),
        (
            ["Старение изоляции", "Коррозия оболочки"],
            ["Воздействие посторонних лиц", "Земляные работы"],
        ),
        "%d.%m.%Y",
        ("Кабель 10 кВ", "Силовой трансформатор"),
    )


def dutch():
    return _national(
        "Kabelnummer;Datum in bedrijf;Lengte in meters;Bedrijfsstatus;Storingsnummer;"
        "Aanvang storing;Kabelnummer;Gestoorde component;Storingsoorzaak",
        ("In bedrijf", "Verlaten"),
        (["Veroudering/slijtage", "Inwendig defect"], ["Graafwerkzaamheden"]),
        "%d-%m-%Y",
        ("MS-kabel", "Distributietransformator"),
    )


def kept_by_hand():
    """A planner's workbook: a sheet for each district and each decade, and no two alike."""
    north = pd.DataFrame(
        {"Cable No": A.asset_id, "Laid": A.installed.dt.date, "Length (m)": METRES}
    )
    south = pd.DataFrame(
        {"Length km": A.length_km, "Cable ID": A.asset_id, "Date installed": A.installed.dt.date}
    )
    early = pd.DataFrame(
        {"Date of fault": days(F.failed, "%d/%m/%Y"), "Cable No": F.failed_asset, "Cause": F.cause}
    )
    late = pd.DataFrame({
        "Cable ID": F.failed_asset, "Fault Date": days(F.failed, "%m/%d/%Y"), "Fault Time": "09:30",
        "Reason": causes(["Old age"], ["Hit by digger"]),
    })  # fmt: skip
    before = F.failed < "2015"
    summary = F.groupby(F.failed.dt.year).size().rename_axis("Year").reset_index(name="Faults")
    sheets = {"North": north[:120], "South": south[120:], "Summary": summary}
    return sheets | {"Faults to 2014": early[before], "Faults from 2015": late[~before]}


EXPORTS = (
    sap_labels, sap_tables, maximo, arcgis, outage_system, kept_by_hand,
    dutch, spanish, italian, portuguese, polish, danish, russian,
)  # fmt: skip
