"""Times jobs side by side with their baselines, in no more runs than a fair figure needs.

Jobs with the same baseline take turns, one run each in a round. They share a run of the baseline
for as long as it is recent.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from statistics import median

import measure
from jobs import FOLDER, GZIP, ZIP
from measure import Command, Run
from report import Result

RECENT = 3  # A run of a baseline serves until the jobs after it have taken this many times as long.
# A long job stops early once it has had this many seconds for each run that was asked for, unless
# it is so near its target that noise could decide the verdict.
SECONDS_PER_RUN, NEAR_TARGET = 1.2, 0.2


@dataclass
class Trial:
    result: Result  # With no figures yet.
    command: Command
    baseline: Command
    pairs: list[tuple[Run, Run]] = field(default_factory=list)  # The job's, and the baseline's.

    def ratio(self) -> float:
        return median(ours.seconds / theirs.seconds for ours, theirs in self.pairs)

    def needs_another_run(self, runs: int) -> bool:
        if self.result.failure or len(self.pairs) >= runs:
            return False
        if sum(ours.seconds for ours, _ in self.pairs) < runs * SECONDS_PER_RUN:
            return True
        target = self.result.time_limit
        return target is not None and abs(self.ratio() / target - 1) < NEAR_TARGET

    def finish(self) -> Result:
        if self.result.failure:
            return self.result
        first, baseline = self.pairs[0]
        result = replace(
            self.result,
            runs=len(self.pairs),
            seconds=median(ours.seconds for ours, _ in self.pairs),
            ratio=self.ratio(),
            peak_rss=first.rss if first.heap else None,
            peak_heap=first.heap or None,
            spooled=first.spooled,
            readings=first.disk_bytes / self.result.input_bytes,
        )
        if result.job.output in (GZIP, ZIP):
            result.size_ratio = first.output_bytes / baseline.output_bytes
        if result.job.output == FOLDER and self.command.output:
            result.files, result.baseline_files = first.output_files, baseline.output_files
            result.seconds_to_make_files = measure.seconds_to_make_files(
                self.command.output.parent, first.output_files
            )
        return result


@dataclass
class Runner:
    runs: int
    cold: bool
    watches: bool = True  # False for runs that are over before they can be watched.

    def round(self, trials: list[Trial]) -> None:
        baseline, since = None, 0.0
        for trial in trials:
            try:
                # The job goes first, since its output may be what the baseline copies.
                ours = measure.run(trial.command, self.cold, self.watches and not trial.pairs)
                copies = trial.baseline.path == trial.command.output
                if not baseline or copies or since > RECENT * baseline.seconds:
                    baseline, since = measure.run(trial.baseline, self.cold and not copies), 0.0
                trial.pairs.append((ours, baseline))
                since += ours.seconds
            except measure.Failed as failure:
                trial.result.failure = str(failure)
            finally:
                measure.remove(trial.command.output)
                measure.remove(trial.baseline.output)

    def run(self, trials: list[Trial]) -> Iterator[Result]:
        groups: dict[Command, list[Trial]] = {}
        for trial in trials:
            groups.setdefault(trial.baseline, []).append(trial)
        for group in groups.values():
            commands = [command for each in group for command in (each.command, each.baseline)]
            paths = {path for command in commands for path in (command.path, *command.other_inputs)}
            for path in paths:
                if not self.cold and path.exists():
                    measure.warm(path)
            while waiting := [trial for trial in group if trial.needs_another_run(self.runs)]:
                self.round(waiting)
            yield from (trial.finish() for trial in group)
