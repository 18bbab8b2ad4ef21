"""The report in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from ddplink.workflow.outputs.iamc import iamc_table
from ddplink.workflow.report import render

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--enable-logging=stderr",
    "--window-size=1280,800",
    "--virtual-time-budget=10000",
    "--dump-dom",
]
PROBE = """<script>
addEventListener("load", () => setTimeout(() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  document.body.dataset.seen = JSON.stringify({
    marks: all(".chart").map(chart => all(".point, .js-line, .sankey-link", chart).length),
    labels: all(".legendtext, .node-label").map(label => label.textContent),
    requests: performance.getEntriesByType("resource").map(entry => entry.name),
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
  });
}, 1000));
</script>"""


def opened(source, folder):
    """What the page shows, and its console's messages. Its policy turns any request into one."""
    page = folder / "report.html"
    page.write_text(f"{PROBE}</body>".join(source.rsplit("</body>", 1)), encoding="utf-8")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    own = [f"--user-data-dir={folder / 'profile'}", *(["--no-sandbox"] if is_root else [])]
    done = subprocess.run(
        [CHROMIUM, *FLAGS, *own, page.as_uri()], capture_output=True, encoding="utf-8", timeout=300
    )
    seen = re.search(r'<body data-seen="([^"]*)"', done.stdout)
    assert seen, done.stderr
    return json.loads(html.unescape(seen[1])), re.findall(r".*:CONSOLE.*", done.stderr)


def test_every_chart_draws_without_an_error_or_a_request(finished_run, tmp_path):
    source = (finished_run / "report.html").read_text(encoding="utf-8")
    seen, console = opened(source, tmp_path)
    assert len(seen["marks"]) == source.count("</figure>") > 20
    assert all(seen["marks"])
    assert (console, seen["requests"], seen["overflow"]) == ([], [], 0)


def test_names_are_drawn_as_text(results, tmp_path):
    name, fuel = "<script>console.error(1)</script>", "=1+1<b>"

    def relabelled(scenario):
        energy = scenario.linked.energy
        labels = energy["technology_label"].where(energy["technology_label"] != "Coal", fuel)
        linked = replace(scenario.linked, energy=energy.assign_coords(technology_label=labels))
        return replace(scenario, linked=linked, alone={})

    scenarios = dict(zip(("REF", name), map(relabelled, results.scenarios.values()), strict=True))
    described = dict.fromkeys(scenarios, results.manifest["scenarios"]["DDP"])
    manifest = {**results.manifest, "scenarios": described, "missing": {"1.5C": name + 300 * "x"}}
    renamed = replace(results, scenarios=scenarios, manifest=manifest, macro={})
    seen, console = opened(render(renamed, iamc_table(renamed)), tmp_path)
    assert {name, fuel} <= set(seen["labels"])
    assert any(label.startswith(f"{fuel} ") for label in seen["labels"])  # in the flow diagram
    assert (console, seen["overflow"]) == ([], 0)


def test_errors_and_requests_would_be_noticed(finished_run, tmp_path):
    head = (finished_run / "report.html").read_text(encoding="utf-8").partition("<body>")[0]
    _, console = opened(f'{head}<body><img src="a.png"><script>boom()</script></body>', tmp_path)
    assert any("a.png" in message for message in console)
    assert any("boom is not defined" in message for message in console)
