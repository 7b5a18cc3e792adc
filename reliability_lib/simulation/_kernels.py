"""The two compiled engines and the rules they share.

They stay in one file because numba's cache notices a change only in the file of the function
that it compiled: with the rules elsewhere, editing them would leave the old ones running.
"""

import math
from contextlib import suppress
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[Any]
Record = Any

CURRENT = 20.0  # days that count as "current"
SERIES = (
    "working",
    "halted",
    "blocked",
    "server_up",
    "client_errors",
    "server_errors",
    "errors_left",
    "queue_length",
    "programmer_load",
    "availability",
    "current_availability",
    "failures",
    "current_failures",
    "failure_probability",
)
_CURRENT_AVAILABILITY = SERIES.index("current_availability")
_CURRENT_FAILURES = SERIES.index("current_failures")

# One period's scenario. The clients' errors are list 0, and the server's list 1 unless shared.
RULES = np.dtype(
    [
        ("programmers", "i8"),
        ("request_width", "f8"),
        ("server_complexity", "f8"),
        ("request_rate", "f8"),
        ("fix_rate", "f8"),
        ("injection_probability", "f8"),
        ("days", "f8"),
        ("time_step", "f8"),
        ("server_list", "i8"),
        ("reply_at_request", "i8"),
    ]
)
_STATE = np.dtype(
    [
        ("errors", "i8", (2,)),  # the length of each sorted list
        ("halted", "i8"),
        ("server_error", "f8"),  # an error is known by its position; NaN while the server is up
        ("down_since", "f8"),
        ("downtime", "f8"),
        ("failures", "i8"),
        ("row", "i8"),  # the next row to record
        ("lagged_row", "i8"),  # the next row whose current window has yet to open
        ("overflowed", "i8"),
    ]
)
_CLIENT = np.dtype(
    [
        ("centre", "f8"),
        ("spread", "f8"),
        ("error", "f8"),  # the one that halted it
        ("place", "i8"),  # in the line for programmers; -1 while it works
        ("line", "i8"),  # not this client's own: entry n names the client at place n
        ("exposure", "f8", (2,)),  # for each list, a bound on the chance that a request hits it
    ]
)
_REACH = 8.5  # standard deviations; the normal density beyond is below double precision

# Only run_block is called from Python; inlining the rest lets numba drop their reference counts.
_compiled = njit(
    forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, error_model="numpy"
)


def _cached(function: Any) -> Any:
    """Cache beside the source or else under the user's home; with neither writable, do without."""
    compiled = njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):
        compiled.enable_caching()
    return compiled


@_cached
def run_block(
    periods: Array,
    stepped: bool,
    client_count: int,
    initial_errors: Array,
    capacity: int,
    first_seed: int,
    stop: Array,
    out: Array,
) -> bool:
    """Fill out[run, time, series] with each run's last period. False if a list outgrew capacity."""
    errors = np.empty((2, capacity))
    clients = np.empty(client_count, _CLIENT)
    states = np.empty(1, _STATE)
    state = states[0]
    for run in range(len(out)):
        np.random.seed((first_seed + run) % 2**32)
        _set_up(state, errors, clients, initial_errors)
        for rules in periods:
            state.down_since = state.downtime = 0.0
            state.failures = state.row = state.lagged_row = 0
            if stepped:
                _run_stepped(rules, state, errors, clients, stop, out[run])
            else:
                _run_events(rules, state, errors, clients, stop, out[run])
            _record(rules, state, client_count, np.inf, out[run])
        if states[0].overflowed:
            return False
    return True


@_compiled
def _set_up(state: Record, errors: Array, clients: Array, initial_errors: Array) -> None:
    state.halted = state.overflowed = 0
    state.server_error = np.nan
    for client in clients:
        client.centre = np.random.random()
        client.spread = (1 - np.random.random()) * min(client.centre, 1 - client.centre) / 3
        client.place = -1
        client.exposure[0] = client.exposure[1] = 0.0
    for which in range(2):
        # Running sums of exponential gaps, scaled to the unit interval, are sorted uniform points.
        state.errors[which] = count = initial_errors[which]
        position = 0.0
        for index in range(count):
            position += np.random.standard_exponential()
            errors[which, index] = position
        position += np.random.standard_exponential()
        for index in range(count):
            errors[which, index] /= position


# The stepped engine


@_compiled
def _run_stepped(
    rules: Record, state: Record, errors: Array, clients: Array, stop: Array, out: Array
) -> None:
    """Ognevyi's algorithm: in each tick a client sends at most one request."""
    step = rules.time_step
    requests = -math.expm1(-rules.request_rate * step)
    client_fixed = -math.expm1(-rules.fix_rate * step)
    server_fixed = -math.expm1(-rules.programmers * rules.fix_rate * step / rules.server_complexity)
    due = 0.0
    for tick in range(1, int(rules.days / step + 1e-6) + 1):
        now = (tick - 1e-6) * step  # just before the tick's end, so that a row there sees it
        if now > due:
            due = _record(rules, state, len(clients), now, out)
        if stop[0]:
            return
        if _server_down(state):
            if np.random.random() < server_fixed:
                _fix_server(rules, state, errors, clients, now)
            continue
        for index in range(len(clients)):
            client = clients[index]
            if client.place < 0:
                if np.random.random() < requests:
                    _request(rules, state, errors, clients, index, now)
                    if _server_down(state):
                        break
            elif client.place < rules.programmers and np.random.random() < client_fixed:
                _fix(rules, state, errors, clients, 0, client.error)


# The event engine


@_compiled
def _run_events(
    rules: Record, state: Record, errors: Array, clients: Array, stop: Array, out: Array
) -> None:
    """Jump to the next fix, or to the next request that may hit an error."""
    for client in clients:
        if stop[0]:
            return
        for which in range(1 + (rules.reply_at_request and rules.server_list)):
            client.exposure[which] = _scan(rules, state, errors, client, which, np.inf)[0]
    now = due = 0.0
    while not stop[0]:
        risky = 0.0
        if _server_down(state):
            fixes = rules.programmers * rules.fix_rate / rules.server_complexity
        else:
            fixes = min(rules.programmers, state.halted) * rules.fix_rate
            for client in clients:
                risky += _risky_share(rules, state, client)
        total = fixes + rules.request_rate * risky
        if total <= 0:
            return
        now += np.random.standard_exponential() / total
        if now >= rules.days:
            return
        if now > due:
            due = _record(rules, state, len(clients), now, out)
        chosen = np.random.random() * total
        if _server_down(state):
            _fix_server(rules, state, errors, clients, now)
        elif chosen < fixes:
            served = clients[min(int(chosen / rules.fix_rate), state.halted - 1)].line
            _fix(rules, state, errors, clients, 0, clients[served].error)
        else:
            chosen = (chosen - fixes) / rules.request_rate
            for index in range(len(clients)):
                chosen -= _risky_share(rules, state, clients[index])
                if chosen < 0:
                    _risky_request(rules, state, errors, clients, index, now)
                    break


@_compiled
def _risky_share(rules: Record, state: Record, client: Record) -> float:
    """Bound the share of a client's requests that end in a failure."""
    if client.place >= 0:
        return 0.0
    if rules.reply_at_request:
        reply = client.exposure[rules.server_list]
    else:
        reply = rules.request_width * state.errors[rules.server_list]
    return min(max(client.exposure[0] + reply, 0.0), 1.0)


@_compiled
def _risky_request(
    rules: Record, state: Record, errors: Array, clients: Array, index: int, now: float
) -> None:
    """Thin a request that was drawn at the bounding rate down to the true one.

    Aim at one error, draw a point in its window, and keep the point with the chance that makes
    its density right. Where n windows overlap the point is proposed n times over, so it counts
    only if the usual random pick among those n errors falls on the one aimed at.
    """
    client = clients[index]
    bound = _risky_share(rules, state, client)
    if bound >= 1:  # every request is risky, so there is nothing to skip
        _request(rules, state, errors, clients, index, now)
        return
    chosen = np.random.random() * bound
    own = chosen < client.exposure[0]
    which = 0 if own else rules.server_list
    offset = (np.random.random() - 0.5) * rules.request_width
    if own or rules.reply_at_request:
        chosen -= 0.0 if own else client.exposure[0]
        aim = _scan(rules, state, errors, client, which, chosen)[1]
        point = request = aim + offset
        kept = np.random.random() * _exposure(rules, client, aim) < _mass(rules, client, point)
    else:
        aim = errors[which, int(np.random.random() * state.errors[which])]
        point = aim + offset
        request = client.centre + client.spread * np.random.standard_normal()
        kept = 0 <= point <= 1
    if kept and _hit(rules, state, errors, which, point) == aim:
        if own:
            _halt(state, clients, index, aim)
        elif math.isnan(_hit(rules, state, errors, 0, request)):  # else it never reached the server
            _fail_server(state, aim, now)


@_compiled
def _scan(
    rules: Record, state: Record, errors: Array, client: Record, which: int, limit: float
) -> tuple[float, float]:
    """Add up a client's exposure to a list; stop at the error, if any, where it passes `limit`."""
    reach = _REACH * client.spread + rules.request_width / 2
    total = 0.0
    for index in range(_rank(state, errors, which, client.centre - reach), state.errors[which]):
        if errors[which, index] > client.centre + reach:
            break
        total += _exposure(rules, client, errors[which, index])
        if total > limit:
            return total, errors[which, index]
    return total, np.nan


@_compiled
def _exposure(rules: Record, client: Record, error: float) -> float:
    """Bound the chance that a request hits this error, by the densest point of its window."""
    half = rules.request_width / 2
    return _mass(rules, client, min(max(client.centre, error - half), error + half))


@_compiled
def _mass(rules: Record, client: Record, point: float) -> float:
    distance = (point - client.centre) / client.spread
    if not abs(distance) < _REACH:
        return 0.0
    density = math.exp(-0.5 * distance * distance) / (client.spread * math.sqrt(2 * math.pi))
    return rules.request_width * density


# The rules of both


@_compiled
def _request(
    rules: Record, state: Record, errors: Array, clients: Array, index: int, now: float
) -> None:
    point = clients[index].centre + clients[index].spread * np.random.standard_normal()
    error = _hit(rules, state, errors, 0, point)
    if not math.isnan(error):
        _halt(state, clients, index, error)
        return
    reply = point if rules.reply_at_request else np.random.random()
    error = _hit(rules, state, errors, rules.server_list, reply)
    if not math.isnan(error):
        _fail_server(state, error, now)


@_compiled
def _hit(rules: Record, state: Record, errors: Array, which: int, point: float) -> float:
    """Pick one of the errors within half a request's width of the point; NaN if there is none."""
    half = rules.request_width / 2
    first = _rank(state, errors, which, point - half)
    if first == state.errors[which] or errors[which, first] >= point + half:
        return np.nan
    count = _rank(state, errors, which, point + half) - first
    return errors[which, first + int(np.random.random() * count)]


@_compiled
def _rank(state: Record, errors: Array, which: int, point: float) -> int:
    """Count a list's errors below the point."""
    return int(np.searchsorted(errors[which, : state.errors[which]], point))


@_compiled
def _server_down(state: Record) -> bool:
    return not math.isnan(state.server_error)


@_compiled
def _halt(state: Record, clients: Array, index: int, error: float) -> None:
    clients[index].error = error
    clients[index].place = state.halted
    clients[state.halted].line = index
    state.halted += 1
    state.failures += 1


@_compiled
def _fail_server(state: Record, error: float, now: float) -> None:
    state.server_error = error
    state.down_since = now
    state.failures += 1


@_compiled
def _fix_server(rules: Record, state: Record, errors: Array, clients: Array, now: float) -> None:
    _fix(rules, state, errors, clients, rules.server_list, state.server_error)
    state.server_error = np.nan
    state.downtime += now - state.down_since


@_compiled
def _fix(
    rules: Record, state: Record, errors: Array, clients: Array, which: int, error: float
) -> None:
    """Remove an error, free every client it halted, and perhaps add new ones to its list."""
    state.errors[which] -= 1
    for index in range(_rank(state, errors, which, error), state.errors[which]):
        errors[which, index] = errors[which, index + 1]
    _expose(rules, clients, which, error, -1.0)
    if which == 0:
        waiting, state.halted = state.halted, 0
        for place in range(waiting):
            index = clients[place].line
            clients[index].place = -1
            if clients[index].error != error:
                clients[index].place = state.halted
                clients[state.halted].line = index
                state.halted += 1
    chance = rules.injection_probability
    while np.random.random() < chance:
        chance *= chance
        if state.errors[which] == errors.shape[1]:
            state.overflowed = 1
            return
        added = np.random.random()
        place = _rank(state, errors, which, added)
        for index in range(state.errors[which], place, -1):
            errors[which, index] = errors[which, index - 1]
        errors[which, place] = added
        state.errors[which] += 1
        _expose(rules, clients, which, added, 1.0)


@_compiled
def _expose(rules: Record, clients: Array, which: int, error: float, sign: float) -> None:
    if which == 0 or rules.reply_at_request:
        for client in clients:
            client.exposure[which] += sign * _exposure(rules, client, error)


@_compiled
def _record(rules: Record, state: Record, clients: int, until: float, out: Array) -> float:
    """Write the rows due before `until` from the present state; return when more are due."""
    spacing = rules.days / (len(out) - 1)
    down = _server_down(state)
    while state.lagged_row < len(out) and state.lagged_row * spacing - CURRENT < until:
        day = max(state.lagged_row * spacing - CURRENT, 0.0)
        downtime = state.downtime + down * (day - state.down_since)
        out[state.lagged_row, _CURRENT_AVAILABILITY] = downtime
        out[state.lagged_row, _CURRENT_FAILURES] = state.failures
        state.lagged_row += 1
    working = 0 if down else clients - state.halted
    served = 0 if down else min(state.halted, rules.programmers)
    left = state.errors[0] + state.errors[1]
    while state.row < len(out) and state.row * spacing < until:
        day = state.row * spacing
        downtime = state.downtime + down * (day - state.down_since)
        recent_downtime = downtime - out[state.row, _CURRENT_AVAILABILITY]
        values = (
            float(working),
            float(state.halted),
            float(clients - state.halted - working),
            1.0 - down,
            float(state.errors[0]),
            float(state.errors[1]),
            float(left),
            float(state.halted - served),
            1.0 if down else served / rules.programmers,
            1 - downtime / day if day else 1.0 - down,
            1 - recent_downtime / min(day, CURRENT) if day else 1.0 - down,
            float(state.failures),
            state.failures - out[state.row, _CURRENT_FAILURES],
            rules.request_width * left * (working + 1) * rules.request_rate * rules.time_step,
        )
        for column in range(len(values)):
            out[state.row, column] = values[column]
        state.row += 1
    opening = state.lagged_row * spacing - CURRENT if state.lagged_row < len(out) else np.inf
    return min(state.row * spacing, opening)
