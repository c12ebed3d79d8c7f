"""The sections of the performance pages that set our filters beside OpenCV's."""

from math import log10

from charts import draw
from pages import MAIN_PAGE, figure, replace_section, speed_page, suffix, table
from results import LARGE, Key, Results

GREY = ["8UC1", "16UC1", "32FC1"]


def write(runs: list[Results], section: str, *paragraphs: str) -> None:
    replace_section(speed_page(runs[0].common("isa")), section, *paragraphs)


def yardstick(results: Results, key: Key) -> Key:
    """OpenCV's own filter; where cv::medianBlur refuses the type, its run on the same picture in 8 bits."""
    if key.suite == "Rank" or key.picture == "holes":
        key = key._replace(suite="Median", picture="photo")
    theirs = key._replace(code="opencv-disc" if key.code == "xfilter-disc" else "opencv")
    return theirs if theirs in results.seconds or key.suite != "Median" else theirs._replace(type="8UC1")


def gain(results: Results, key: Key) -> float | None:
    theirs = results.seconds.get(yardstick(results, key))
    return theirs and theirs / results.seconds[key]


def comparison(runs: list[Results], keys: list[Key], window: str = "window") -> str:
    header = ["type", window]
    for run in runs:
        header += [f"{run.common('isa')} MPix/s", "times OpenCV"]
    rows = []
    for key in keys:
        notes = [
            note for note in (key.code.removeprefix("xfilter").lstrip("-"), key.picture) if note not in ("", "photo")
        ]
        row = [" ".join([key.type, *notes]), str(key.window)]
        for run in runs:
            row += [figure(run.speed(key)), figure(gain(run, key))]
        copy = runs[0].speed(Key("Copy", LARGE, key.type, "photo", 1, "opencv"))
        ours = runs[0].speed(key)
        rows.append([*row, figure(copy and ours and copy / ours)])
    return table([*header, "copies"], rows)


def ours(results: Results, suite: str, size: str = LARGE) -> list[Key]:
    keys = results.keys(suite=suite, size=size)
    return [key for key in keys if not key.code.startswith(("opencv", "summed", "running"))]


def write_median(runs: list[Results]) -> None:
    panels = {}
    for depth in GREY:
        lines = {f"xfilter, {run.common('isa')}": (run, "xfilter") for run in runs} | {
            "cv::medianBlur": (runs[0], "opencv")
        }
        panels[depth] = {
            name: {
                key.window: run.speed(key)
                for key in run.keys(suite="Median", size=LARGE, type=depth, picture="photo", code=code)
            }
            for name, (run, code) in lines.items()
        }
    chart = draw("median" + suffix(runs[0].common("isa")), panels, "MPix/s")
    write(runs, "median", chart, comparison(runs, ours(runs[0], "Median")))

    rows = []
    hard = [key for key in runs[0].keys(suite="Median", code="xfilter") if key.size != LARGE]
    for picture, size in dict.fromkeys((key.picture, key.size) for key in hard):
        # Only where OpenCV runs the very same call.
        keys = [
            key
            for key in hard
            if (key.picture, key.size) == (picture, size) and key._replace(code="opencv") in runs[0].seconds
        ]
        least = [min((gain(run, key) or 0, key.type, key.window) for key in keys) for run in runs]
        rows.append([f"{picture}, {size}", *(f"{figure(ratio)} ({depth}, {window})" for ratio, depth, window in least)])
    write(runs, "cliffs", table(["picture", *(run.common("isa") for run in runs)], rows))


def write_mean(runs: list[Results], threaded: Results) -> None:
    best = runs[0]
    names = {
        "xfilter": "xfilter",
        "running-sum": "METHOD_RUNNING_SUM",
        "summed-area": "METHOD_SUMMED_AREA",
        "opencv": "cv::blur",
    }
    panels = {
        depth: {
            name: {
                key.window: best.seconds[key] * 1e3
                for key in best.keys(suite="Mean", size=LARGE, type=depth, code=code)
            }
            for code, name in names.items()
        }
        for depth in GREY
    }
    chart = draw("mean" + suffix(best.common("isa")), panels, "milliseconds")
    write(runs, "mean", chart, comparison(runs, ours(best, "Mean")))

    cases = [(depth, window) for depth in ("8UC1", "32FC1") for window in (3, 31)]
    rows = []
    for size in ("64x64", "640x480", "1280x720", LARGE):
        keys = [Key("Mean", size, depth, "photo", window, "xfilter") for depth, window in cases]
        rows.append([size, *(figure(best.seconds[key] / threaded.seconds[key]) for key in keys)])
    write(runs, "threads", table(["image", *(f"{depth}, {window}" for depth, window in cases)], rows))


def write_others(runs: list[Results]) -> None:
    best = runs[0]
    write(runs, "rank", comparison(runs, ours(best, "Rank")))
    write(runs, "minimum", comparison(runs, ours(best, "Minimum")))
    for suite, size, window, peak in [("Gaussian", LARGE, "sigma", 1), ("Bilateral", "1280x720", "diameter", 255)]:
        keys = ours(best, suite, size)
        errors = []
        for key in best.keys(suite=suite, code="approximate"):
            largest, rmse = (float(best.properties[key][name]) / peak for name in ("largest_error", "rmse"))
            errors.append(
                [key.picture, key.window, f"{100 * largest:.2g}%", f"{-20 * log10(rmse):.1f}" if rmse else "infinite"]
            )
        speeds = comparison(runs, [key for key in keys if key.picture == "photo"], window)
        header = ["approximation on", window, "largest error, of the range", "PSNR in dB"]
        write(runs, suite.lower(), speeds)
        replace_section(MAIN_PAGE, f"{suite.lower()}-errors", table(header, errors))


def write_engines(runs: list[Results]) -> None:
    rows = []
    for run in runs:
        for depth in GREY:
            sides: dict[str, list[int]] = {}
            losses = []
            for key in run.keys(type=depth):
                if run.properties[key]["is_choice"] == "1":
                    sides.setdefault(key.code, []).append(key.window)
                    rival = min(run.keys(type=depth, window=key.window), key=run.seconds.__getitem__)
                    losses.append((run.seconds[key] / run.seconds[rival] - 1, key.window, rival.code))
            loss, side, winner = max(losses)
            choice = ", ".join(f"{code} {min(used)} to {max(used)}" for code, used in sides.items())
            rows.append(
                [f"{run.common('isa')}, {depth}", choice, f"{loss:.0%} to {winner}, at {side}" if loss > 0 else "none"]
            )
    write(runs, "engines", table(["", "METHOD_AUTO takes", "largest loss"], rows))


def write_memory(results: Results) -> None:
    rows = [
        [
            key.type,
            key.code,
            results.properties[key]["scratch_megabytes"],
            figure(seconds),
            figure(int(key.code) / seconds),
        ]
        for key, seconds in results.seconds.items()
    ]
    replace_section(MAIN_PAGE, "memory", table(["type", "megapixels", "scratch MB", "seconds", "MPix/s"], rows))
