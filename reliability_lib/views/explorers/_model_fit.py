"""The explorer of SSD and its rivals on Musa's logs."""

from functools import cache, lru_cache

from reliability_lib import _checks, growth
from reliability_lib.growth import datasets
from reliability_lib.views import Chart, growth_plots
from reliability_lib.views.explorers._controls import menu, slider
from reliability_lib.views.explorers._frame import Answer, Explorer


def model_fit(example: str) -> Explorer:
    """Explore how SSD and one rival fit the start of one of Musa's logs, and predict the rest."""
    _checks.choice("example", example, datasets.MUSA)
    musa = cache(datasets.musa)

    @lru_cache(maxsize=256)  # a drag comes back over the same shares, and a new rival keeps SSD
    def fit(name: str, model: str, method: str, share: float) -> growth.Fit:
        return growth.fit(musa(name).until(share * musa(name).end_time), model, method=method)

    def view(name: str, rival: str, method: str, share: float) -> Answer:
        log = musa(name)
        seen = log.until(share * log.end_time)
        fits = [fit(name, model, method, share) for model in ("ssd", rival)]
        ends = [f"{fit.mean(log.end_time):,.0f}" for fit in fits]
        sentence = (
            f"The log ends with {log.failures} failures. SSD expects {ends[0]} "
            f"(k = {fits[0].parameters['k']:.2f}); {growth.MODELS[rival].title} expects {ends[1]}."
        )
        panel = growth_plots.fitted(log, fits).moment(seen.end_time, "end of the fitted part")
        panel.y_range = (0, 1.5 * log.failures)
        return Answer(sentence, Chart(panel))

    controls = {
        "name": menu("Musa's log", datasets.MUSA),
        "rival": menu("Rival model", [(m.title, name) for name, m in growth.MODELS.items()][1:]),
        "method": menu("Fitted by", [("least squares", "lsq"), ("maximum likelihood", "mle")]),
        "share": slider("Share of the days fitted", 0.3, 1, 0.05),
    }
    values = {"name": example, "rival": "s-shaped", "method": "lsq", "share": 1}
    return Explorer("model fit", view, controls, {"": values}, "Reset", compare=False)
