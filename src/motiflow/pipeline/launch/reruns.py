"""Have Snakemake run the jobs whose stamps do not fit, and no others.

Left to itself it goes by dates and by its records in `.snakemake`, and neither survives the copying
of a folder. Its public interface cannot replace that. A Snakefile cannot force a job, and `ancient`
hides an input's date only by also hiding that the input is about to be made again.

So we wrap the method that makes the choice: stale jobs are forced, and current ones are hidden from
it. The rules of a workflow that includes ours are left alone. Every run first sees that the method
is still built as we expect, and afterwards that it chose as it was told.
"""

import inspect
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from types import CodeType
from typing import Any

from motiflow.errors import MotiflowError
from motiflow.pipeline.launch.hooks import Run
from motiflow.pipeline.launch.job import Step, exiting_on_error, step_named
from motiflow.pipeline.launch.planning import NetworkPlan
from motiflow.pipeline.launch.stamps import JobStamp

SnakemakeJob = Any

_TESTED_SNAKEMAKE = "snakemake==9.27.2"
# What each of these methods of Snakemake's DAG must still use.
_RELIED_ON = {
    "init": {"update_needrun"},
    "postprocess": {"update_needrun"},
    "update_needrun": {"finished", "bfs", "depending", "forcefiles", "forcerules", "targetjobs"},
}


class Reruns:
    """Decides for the jobs of one config: those of rules in `rules_dir` that log in its results."""

    def __init__(self, rules_dir: Any, run: Run, plans: Mapping[str, NetworkPlan]) -> None:
        self._rules_dir, self._run, self._plans = rules_dir, run, plans
        self._judged: set[SnakemakeJob] = set()
        self._current: set[SnakemakeJob] = set()
        self._asked_for: set[SnakemakeJob] = set()

    def install(self, workflow: Any) -> None:
        from snakemake.dag import DAG

        with exiting_on_error():
            check_fit(DAG)
        choose = DAG.update_needrun

        @wraps(choose)
        async def update_needrun(dag: Any, *arguments: Any, **keywords: Any) -> None:
            if dag.workflow is not workflow:
                return await choose(dag, *arguments, **keywords)
            with exiting_on_error():
                new = self._judge(dag)
                with self._hiding_current(dag):
                    await choose(dag, *arguments, **keywords)
                while overtaken := self._overtaken(dag):
                    self._current -= overtaken
                    with self._hiding_current(dag):
                        await choose(dag)
                self._check_choice(dag, new)
                self._check([job for job in new if dag.needrun(job)], workflow.local_exec)
            return None

        DAG.update_needrun = update_needrun

    @contextmanager
    def _hiding_current(self, dag: Any) -> Iterator[None]:
        """Current jobs count as finished, and end the search for what follows a due job.

        Snakemake does not examine the jobs that this search finds, trusting that they will all run.
        A stale job behind a current one would be lost.
        """
        finished, bfs = dag.finished, dag.bfs

        def search(edges: Any, *jobs: SnakemakeJob, stop: Any = lambda job: False) -> Any:
            return bfs(edges, *jobs, stop=lambda job: job in self._current or stop(job))

        dag.finished, dag.bfs = lambda job: job in self._current or finished(job), search
        try:
            yield
        finally:
            dag.finished, dag.bfs = finished, bfs

    def _judge(self, dag: Any) -> list[SnakemakeJob]:
        """Sort the jobs that are new in the DAG into current and stale, and return them."""
        new = [job for job in dag.jobs if job not in self._judged and self._is_ours(job)]
        # Behind a checkpoint, a job comes again once its inputs are known.
        new = [job for job in new if not any(i.flags.get("checkpoint_target") for i in job.input)]
        self._judged.update(new)
        names = (job.wildcards.get("network") or job.wildcards.get("study_name") for job in new)
        will_write = dag.workflow.executor_plugin is not None and not dag.workflow.dryrun
        self._run.guard(filter(None, names), will_write)
        # Snakemake also forces the jobs that it did not see end. Their stamps know better.
        forced = {job for job in dag.targetjobs if dag.forcefiles & set(job.output)}
        self._asked_for.update(job for job in new if job.rule in dag.forcerules or job in forced)
        for job in set(new) - self._asked_for:
            if self._is_current(job, dag):
                self._current.add(job)
            elif not _step(job).is_self_stamped or Path(job.output[0]).exists():
                dag.forcefiles.update(job.output)
        return new

    def _is_ours(self, job: SnakemakeJob) -> bool:
        return (
            job.rule.basedir == self._rules_dir
            and _name(job) is not None
            and _step(job).stamp is not None
            and any(Path(log).is_relative_to(self._run.root) for log in job.log)
        )

    def _is_current(self, job: SnakemakeJob, dag: Any) -> bool:
        if _step(job).stamp == "log":
            return JobStamp.of_job(job, _step(job).files(job.output)).is_in(job.log[0])
        plan = self._plans[job.wildcards.network]
        if _step(job).stamp == "batch":
            return plan.is_current_batch(job.output[0])
        # The parts of a census are deleted once they are merged.
        merging = [later for later in dag.depending[job] if _name(later) == "merge_parts"]
        holders = [job, *(later for later in merging if later not in self._asked_for)]
        size = int(job.wildcards.get("size"))
        return any(plan.is_current_count(holder.output[0], size) for holder in holders)

    def _overtaken(self, dag: Any) -> set[SnakemakeJob]:
        """The current jobs that must run all the same, because of a job before them."""

        def runs(job: SnakemakeJob) -> bool:
            return dag.needrun(job) and _name(job) != "compile_kernels"

        # No stamp can foresee what another workflow's job will make, or why a user forces one.
        unforeseen = [job for job in dag.jobs if job in self._asked_for or job not in self._judged]
        after = set(dag.bfs(dag.depending, *filter(runs, unforeseen)))
        return {
            job
            for job in self._current
            if job in after
            or (not _step(job).is_self_stamped and any(map(runs, dag.dependencies[job])))
        }

    def _check_choice(self, dag: Any, new: list[SnakemakeJob]) -> None:
        allowed = dag.workflow.dag_settings.allowed_rules
        forced = (
            job
            for job in new
            if dag.forcefiles.intersection(job.output) and (not allowed or job.rule.name in allowed)
        )
        lost = [job for job in forced if job not in self._current and not dag.needrun(job)]
        if lost or any(map(dag.needrun, self._current)):
            raise _misfit()

    def _check(self, due: list[SnakemakeJob], is_local: bool) -> None:
        for network, plan in self._plans.items():
            checks = {_step(job).checks for job in due if job.wildcards.get("network") == network}
            if any(checks):
                plan.check("costs" in checks, is_local)


def check_fit(dag_class: type) -> None:
    for name, used in _RELIED_ON.items():
        method = inspect.unwrap(getattr(dag_class, name, lambda: None))
        if not inspect.iscoroutinefunction(method) or not used <= _names_in(method.__code__):
            raise _misfit()


def _names_in(code: CodeType) -> set[str]:
    return set(code.co_names).union(*map(_names_in, filter(inspect.iscode, code.co_consts)))


def _misfit() -> MotiflowError:
    from snakemake import __version__

    return MotiflowError(
        f"Snakemake {__version__} chooses its jobs in a way that this motiflow does not know, so "
        f"old results could pass for new. Upgrade motiflow, or install {_TESTED_SNAKEMAKE}."
    )


def _name(job: SnakemakeJob) -> Any:
    """By its param, since a `module` statement may rename the rule."""
    return job.rule.params.get("job")


def _step(job: SnakemakeJob) -> Step:
    return step_named(_name(job))
