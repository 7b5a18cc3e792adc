"""What a column's heading says it holds."""

import re

_NAMES = {
    "number": "fn failureno failurenumber failure# no nr n #",
    "times": "ft failuretime failuretimes timeoffailure cumulativetime cumtime времяотказа",
    "gaps": "if gap gaps tbf timebetweenfailures timebetweenfailure interfailuretime "
    "interfailuretimes interarrivaltime времямеждуотказами",
    "counts": "fc count counts failurecount failurecounts faultcount defectcount bugcount "
    "newfailures newfaults newdefects newbugs количество кількість anzahl",
    "cumulative": "cfc cumulative cumulativecount cumulativecounts cumulativefailures "
    "cumulativefailurecount cumulativefaults cumulativedefects cumulativebugs cumfailures",
    # Could be counts or running totals.
    "failures": "fault faults failures defects bugs errors found bugsfound defectsfound "
    "numberoffailures numberofdefects numberofbugs отказы ошибки дефекты помилки відмови fehler",
    "ends": "t intervalend day days week weeks month months hour hours period interval sprint "
    "день неделя месяц тиждень tag woche",
    "time": "time times время час zeit",
    "lengths": "intervallength length duration",
    "indicator": "indicator",
    "created": "created createdat createdon createddate createdtime datecreated creationdate "
    "creationtime creationts opened openedat opendate dateopened reported reportedat reporteddate "
    "datereported submitted datesubmitted datefound создано создан создана датасоздания створено "
    "датастворення erstellt erstelltam création créé creado creada",
    "date": "date datetime timestamp failuredate weekstarting weekof дата datum fecha",
    "key": "id key issuekey issueid bugid number",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}


def plain(heading: str) -> str:
    """Drop case, spacing, punctuation and a unit in brackets."""
    return re.sub(r"\(.*?\)|\[.*?\]|[^\w#]|_", "", heading[:200].casefold())


def role(heading: str) -> str | None:
    """Return the role of a column with this heading, if it is a known one."""
    return _ROLES.get(plain(heading))


def quote(text: str) -> str:
    """Quote a user's text for a message: short, and with control characters spelled out."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
