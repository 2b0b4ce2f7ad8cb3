"""A station's imports where several plans are equally cheap. The tableau stands at one of them."""

from models.arrays import Bools, Floats, Ints
from models.solvers.compiled import callee
from models.solvers.simplex import optimise
from models.solvers.tableau import Tableau, add_cost, recheck
from models.station.program import TIE_PER_KWH


@callee
def extreme_imports(
    tableau: Tableau,
    imports: Ints,
    priced: Ints,
    tolerance: float,
    wanted: Bools,
    import_kw: Floats,
) -> None:
    """Fills import_kw[side, period] with the most and the least; where not wanted, with any.

    That takes in the plans that are optimal with prices misread by up to `tolerance`. Periods
    are substitutes, so one draws most when it looks cheapest and all the others dearest.
    """
    for period, variable in enumerate(imports):
        import_kw[0, period] = import_kw[1, period] = tableau.value[variable]
    for side in range(2):
        sign, misread = 1 - 2 * side, False
        for period, variable in enumerate(imports):
            if not wanted[side, period]:
                continue
            if tolerance and not misread:
                misread = _add_to_all(tableau, priced, sign * tolerance)
            add_cost(tableau, priced[period], -2 * sign * tolerance)
            add_cost(tableau, variable, -sign * TIE_PER_KWH)
            optimise(tableau)
            import_kw[side, period] = tableau.value[variable]
            add_cost(tableau, priced[period], 2 * sign * tolerance)
            add_cost(tableau, variable, sign * TIE_PER_KWH)
        if misread:
            _add_to_all(tableau, priced, -sign * tolerance)


@callee
def _add_to_all(tableau: Tableau, variables: Ints, cost: float) -> bool:
    for variable in variables:
        add_cost(tableau, variable, cost)
    return True


@callee
def fitted_imports(tableau: Tableau, imports: Ints, room_kw: Floats, import_kw: Floats) -> None:
    """Fills import_kw[side, period] from one optimal plan that comes near to fitting the room.

    room_kw[side, period] is the most and the least that would fit. It is overwritten.
    """
    value, lower, upper = tableau.value, tableau.lower, tableau.upper
    for period, variable in enumerate(imports):
        import_kw[0, period], import_kw[1, period] = upper[variable], lower[variable]
        # What is outside may move as far as the edge of the room, and the rest stays inside.
        most, least, now = room_kw[0, period], room_kw[1, period], value[variable]
        room_kw[0, period] = way = 1 if now > most else -1 if now < least else 0
        high, low = (now, most) if way > 0 else (least, now) if way < 0 else (most, least)
        upper[variable], lower[variable] = min(high, upper[variable]), max(low, lower[variable])
        add_cost(tableau, variable, way * TIE_PER_KWH / 2)
    optimise(tableau)
    for period, variable in enumerate(imports):
        upper[variable], lower[variable] = import_kw[0, period], import_kw[1, period]
        import_kw[0, period] = import_kw[1, period] = value[variable]
        add_cost(tableau, variable, -room_kw[0, period] * TIE_PER_KWH / 2)
        recheck(tableau, variable)
