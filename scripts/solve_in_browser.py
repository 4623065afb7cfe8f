"""Type every problem's solution into a built site, and require the notebook's verdicts.

    python scripts/solve_in_browser.py site [06 18]

Also reports how long the checker takes to start, and to answer a step: by the clock, and in the
processor time of all Chromium's processes, which a busy machine changes less.
"""

import argparse
import json
import statistics
import sys
import time
from pathlib import Path

import psutil
from chromium import launch, load, new_tab


def visit(browser, address):
    """The page, once its problems have their desks, and the list that gathers its faults."""
    page, faults = new_tab(browser, home=address.rpartition("/")[0])
    load(page, address)
    page.wait_for_selector(".problem-desk", state="attached")
    return page, faults


def clocks():
    children = psutil.Process().children(recursive=True)
    used = sum(sum(child.cpu_times()[:2]) for child in children if "chrom" in child.name())
    return time.perf_counter(), used


def since(began):
    return tuple(now - then for now, then in zip(clocks(), began, strict=True))


def start(box):
    """Open a problem's desk, and return the times until the checker is ready."""
    began = clocks()
    box.get_by_role("button", name="Try it").click()
    box.page.evaluate("formaldemogChecker.start()")
    return since(began)


def enter(box, **fields):
    """Fill in a step and check it. Returns the desk's message, and the times that it took."""
    box.locator("form details").evaluate("moves => moves.open = true")
    for name, text in fields.items():
        if name != "relation":
            box.locator(f"[name={name}]").fill(text)
        elif text != "=":
            box.locator("select").select_option(text)
    began = clocks()
    box.locator("form").evaluate(
        """form => new Promise(resolve => {
            form.requestSubmit();
            new MutationObserver(() => resolve()).observe(form, {attributeFilter: ["aria-busy"]});
        })"""
    )
    times = since(began)
    return box.locator(".problem-message").inner_text(), times


def solve(box):
    """The times of the solution's steps, and what went otherwise than in the notebook."""
    problem, times = json.loads(box.get_attribute("data-problem")), []
    for place, step in enumerate(problem["solution"], 1):
        message, seconds = enter(box, **step["fields"])
        times.append(seconds)
        row = box.locator(".problem-work .problem-row").nth(place)
        if not row.locator(f".problem-{step['status']}").count():
            fault = f"step {place} is {step['status']} in the notebook, but not here: {message}"
            return times, f"problem {problem['number']}, {fault}"
    solved = not times or message.startswith("Solved")
    return times, "" if solved else f"problem {problem['number']} is not solved: {message}"


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("site", type=Path, help="the folder that formaldemog book wrote")
    parser.add_argument("names", metavar="PAGE", nargs="*", help="the start of a page's name")
    arguments = parser.parse_args()
    pages = [
        path
        for path in sorted(arguments.site.resolve().glob("*.html"))
        if path.name.startswith(tuple(arguments.names) or "")
        and b"data-problem=" in path.read_bytes()
    ]
    faults, starts, steps, problems = [], [], [], 0
    with launch() as browser:
        for path in pages:
            page, own = visit(browser, path.as_uri())
            if not page.evaluate("formaldemogChecker.available"):
                return "This site was built without the runtime."
            for place, box in enumerate(page.locator("[data-problem]").all(), 1):
                ready = start(box)
                if place == 1:
                    starts.append(ready)
                times, fault = solve(box)
                if fault:
                    own.append(fault)
                steps += times
                problems += 1
                print(path.stem, place, *(f"{t:.2f}" for t, _ in times), fault, flush=True)
            faults += [f"{path.stem}: {fault}" for fault in own]
            page.close()
    if not steps:
        return "No problem with a solution was found."
    print(f"{problems} problems, {len(steps)} steps, on {len(pages)} pages")
    for what, times in (("Ready", starts), ("A step", steps)):
        for clock, each in zip(("clock", "processor"), zip(*times, strict=True), strict=True):
            print(
                f"{what}, {clock}: median {statistics.median(each):.2f} s, most {max(each):.2f} s"
            )
    print("\n".join(faults) or "Every verdict is the notebook's, with no outside request.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
