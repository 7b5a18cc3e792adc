"""The papers' diagrams. State graphs are drawn from the models' own transitions."""

from collections.abc import Iterable

from reliability_lib import client_server, modules, queues
from reliability_lib._checks import typed
from reliability_lib.chains import Transition
from reliability_lib.views.diagram import Arrow, Box, Diagram

__all__ = [
    "client_server_graph",
    "closed_queue_graph",
    "defect_flows",
    "module_graph",
    "simulator_flowchart",
    "two_chambers",
]


def module_graph() -> Diagram:
    """Draw the two states of one module."""
    boxes = {
        "1": Box("ξ₁\nworking", 0, 0, kind="good"),
        "2": Box("ξ₂\nbeing fixed", 4, 0, kind="bad"),
    }
    return Diagram(boxes, _arrows(modules.TRANSITIONS))


@typed
def client_server_graph(*, double_exit: bool = True) -> Diagram:
    """Draw the server's states above a client's."""
    boxes = {
        "server": Box("Server", 2.5, 4.3, 7.2, 1.7, "frame"),
        "C": Box("C\nworking", 0, 4.15, kind="good"),
        "C'": Box("C′\nbeing fixed", 5, 4.15, kind="bad"),
        "client": Box("Each client", 2.5, 1.35, 7.2, 3.8, "frame"),
        "1C": Box("1C\nworking", 0, 2.15, kind="good"),
        "2C'": Box("2C′\nserver is down", 5, 2.15, kind="bad"),
        "2C": Box("2C\nbeing fixed", 0, 0, kind="bad"),
    }
    client = client_server.client_transitions(double_exit=double_exit)
    return Diagram(boxes, _arrows((*client_server.SERVER_TRANSITIONS, *client), bend=-0.14))


def closed_queue_graph(*, programs: int, programmers: int) -> Diagram:
    """Draw the closed queue, six states to a row."""
    arrows = _arrows(queues.closed_transitions(programs=programs, programmers=programmers), -0.3)
    boxes = {}
    for down in range(programs + 1):
        row, place = divmod(down, 6)
        waiting = max(down - programmers, 0)
        text = f"{down} down\n{waiting} waiting"
        x = 1.5 * (5 - place if row % 2 else place)
        boxes[str(down)] = Box(text, x, -1.5 * row, 0.85, 0.6, "bad" if waiting else "good")
    return Diagram(boxes, arrows)


def defect_flows() -> Diagram:
    """Draw how defects leave a software system through its user, and enter it through fixes."""
    boxes = {
        "software": Box("Software system\nholds f(t) defects", 0, 0, 1.7, 1.3, "bad"),
        "user": Box("User\ncompares the two:\nthe contact surface", 3.3, 0, 1.6, 1.3),
        "subject area": Box("Subject area\nholds no defects", 6.6, 0, 1.7, 1.3, "good"),
        "fixes": Box("Counter-flow: secondary defects that fixes bring in", 3.3, -1.2, 4, 0.4),
    }
    arrows = [
        Arrow("software", "user", "detection"),
        Arrow("user", "subject area", "correction"),
        Arrow("subject area", "fixes", via=((6.6, -1.2),)),
        Arrow("fixes", "software", via=((0, -1.2),)),
    ]
    return Diagram(boxes, arrows)


def two_chambers() -> Diagram:
    """Draw Mishchenko's tank of gas, with the four flows of its impurity."""
    boxes = {
        "tank": Box("The tank: the software system", 3.5, 0.1, 7.9, 1.6, "frame"),
        "lock": Box("Lock\n(code being fixed)\n|f₂| particles", 0.5, -0.1, 1.6, 0.9, "bad"),
        "wall": Box("Semi-\npermeable\nwall", 3.5, -0.1, 1.0, 0.9),
        "main chamber": Box(
            "Main chamber\n(the base code)\nf₁ particles", 6.5, -0.1, 1.6, 0.9, "bad"
        ),
        "surroundings": Box("Surroundings:\nthe impurity disperses", 3.5, -1.6, 2.0, 0.7, "good"),
    }
    arrows = [
        Arrow("main chamber", "surroundings", "$I_1 = A_1 f_1$ (pump)", via=((6.5, -1.6),)),
        Arrow("surroundings", "lock", "$I_2 = A_2 f_1$", via=((0.5, -1.6),)),
        Arrow("lock", "wall", "$I_3 = A_1 |f_2|$", bend=-0.001),
        Arrow("wall", "main chamber", "$I_4 = A_2 |f_2|$", bend=-0.001),
    ]
    return Diagram(boxes, arrows)


def simulator_flowchart() -> Diagram:
    """Draw Ognevyi's fixed-step algorithm."""
    rows = [
        ("start", "Place the errors; draw each\nclient's centre and spread", None),
        (
            "server up",
            "Is the server up?",
            "Each programmer may fix the server;\na fix may add errors",
        ),
        (
            "client works",
            "Next client: does it work?",
            "If it has a programmer, it may be fixed,\nwith all halted by the same error",
        ),
        ("request", "Does it send a request?\nChance 1 − exp(−λΔt)", None),
        ("request clear", "Is the request clear\nof client errors?", "The client halts and queues"),
        ("reply clear", "Is the reply clear\nof server errors?", "The server fails; all stop"),
        ("clients done", "Was that the last client,\nor did the server fail?", None),
        ("ticks done", "Record the state.\nWas that tick M?", None),
        ("end", "Repeat R times and average", None),
    ]
    boxes, arrows = {}, []
    for row, (name, text, otherwise) in enumerate(rows):
        asks = "?" in text
        boxes[name] = Box(text, 0, -row, 2.6, 0.55, "question" if asks else "good")
        if row < len(rows) - 1:
            arrows.append(Arrow(name, rows[row + 1][0], "yes" if asks else ""))
        if otherwise:
            outcome = f"not {name}"
            boxes[outcome] = Box(otherwise, 3.5, -row, 3.0, 0.55, "bad")
            edge, after = (5.6, 7) if name == "server up" else (5.3, 6)
            corners = ((edge, -row), (edge, -after))
            arrows += [Arrow(name, outcome, "no"), Arrow(outcome, rows[after][0], via=corners)]
    arrows += [
        Arrow("request", "clients done", "no", via=((5.3, -3), (5.3, -6))),
        Arrow("clients done", "client works", "no", via=((-1.9, -6), (-1.9, -2))),
        Arrow("ticks done", "server up", "no", via=((-2.3, -7), (-2.3, -1))),
    ]
    return Diagram(boxes, arrows)


def _arrows(transitions: Iterable[Transition], bend: float = -0.2) -> list[Arrow]:
    return [Arrow(step.source, step.target, f"${step.rate}$", bend) for step in transitions]
