"""What `secure` covers for one request, and what it does not, in plain words."""

from collections.abc import Iterator

from models.engine.assessment import Assessment
from models.grid.feeder import LEAST
from models.wording import counted, name_some


def coverage(assessment: Assessment, margin: float | None) -> tuple[list[str], list[str]]:
    """Both are empty for a tariff that is not secure, which has no `margin`."""
    sentences = [] if margin is None else [*_stations(assessment, margin), *_base_load(assessment)]
    return [text for covered, text in sentences if covered], [
        text for covered, text in sentences if not covered
    ]


def _stations(assessment: Assessment, margin: float) -> Iterator[tuple[bool, str]]:
    context, problem = assessment.context, assessment.context.problem
    tolerance, limit_kw = problem.price_tolerance, assessment.decision.limit_kw
    ties = "the operator picks" if context.cooperative else "they pick"
    raised = f", also with demand {margin:.0%} higher" if margin else ""
    yield (
        True,
        (
            f"Stations as described on {counted(len(problem.dates), 'scenario day')}{raised}, "
            f"whichever of their cheapest plans {ties}."
        ),
    )
    if tolerance:
        yield True, f"Prices that stations misread by up to {tolerance:g} per kWh."
    if limit_kw is None:
        if not tolerance:
            yield False, "Prices that stations round or misread, however little (price_tolerance)."
        yield (
            False,
            (
                "Stations whose demand, battery or habits differ from their description, or that "
                "ignore prices (excess_price)."
            ),
        )
        return
    yield (
        True,
        (
            "Low voltage and overload from any demand, battery or habits, as long as every station "
            "keeps to its import limit."
        ),
    )
    soft = [f.spec.id for f in context.followers if not f.keeps_to_limits(tolerance).all()]
    yield (
        False,
        "A station that draws more than its import limit"
        + (
            f". At {name_some(soft, 5)}, the excess price is no more than the curtailment "
            "cost, so that can pay."
            if soft
            else ", although turning vehicles away would cost it less."
        ),
    )
    if LEAST in context.sides:
        yield (
            False,
            (
                "High voltage or reverse flow if stations draw less than described, since no "
                "import limit can make them draw more."
            ),
        )


def _base_load(assessment: Assessment) -> Iterator[tuple[bool, str]]:
    problem = assessment.context.problem
    if problem.feeder.base_load.is_certain:
        yield False, "A base load that differs from its profiles (load_margin)."
    else:
        margin = (
            f", and up to {problem.load_margin:.0%} off either way" if problem.load_margin else ""
        )
        yield True, f"A base load within its profiles and any bands that they have{margin}."
        yield False, "A base load beyond that."
    yield False, "Unbalanced phases, outages, and switching that changes the feeder."
