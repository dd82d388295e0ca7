"""One run of a batch: skip what is done, make the rest, and report."""

import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from ...geometry.base.errors import GeometryError
from ...geometry.base.limits import MAX_SHEET_PLACES
from ...geometry.formats import write_whole
from ...geometry.formats.files import keeping_originals
from ...geometry.formats.text import one_line
from ..progress import progress_bar
from . import pool, records
from .contact_sheet import contact_sheet
from .records import Outcome
from .variants import Variant


def run_batch(
    variants: Sequence[Variant], folder: Path, sheet: Path, title: tuple[str, str], jobs: int, force: bool
) -> int:
    """Make the variants and their contact sheet, whose `title` has two lines. Returns how many failed."""
    faults = {variant.fault for variant in variants}
    if len(variants) > 1 and len(faults) == 1 and all(faults):
        # What is wrong with every row is wrong with the command line.
        raise GeometryError(faults.pop())
    _make_folders(folder / records.FOLDER, sheet.parent)
    known = {index: outcome for index, v in enumerate(variants) if (outcome := _known_outcome(v, force))}
    skipped = sum(not outcome.fault for outcome in known.values())
    _report(variants, {index: outcome for index, outcome in known.items() if outcome.fault})
    made: dict[int, Outcome] = {}
    try:
        _make(variants, [index for index in range(len(variants)) if index not in known], jobs, made)
    finally:
        records.remove_leftovers([variant.files for variant in variants])
        _report(variants, made)
    outcomes = known | made
    failed = sum(bool(outcome.fault) for outcome in outcomes.values())
    cells = [(variant, outcomes[index]) for index, variant in enumerate(variants[:MAX_SHEET_PLACES])]
    summary = f"{len(variants):,} variant{'s' * (len(variants) > 1)}" + f", {failed:,} failed" * bool(failed)
    summary += f"; the first {len(cells):,} are shown" * (len(cells) < len(variants))
    with keeping_originals(records.foreign([sheet], folder)):
        write_whole(sheet, contact_sheet(one_line(title[0]), f"{summary} · {one_line(title[1])}", cells))
    records.remember([sheet], "", Outcome(), folder)
    print(f"{len(variants) - skipped - failed} made, {skipped} up to date, {failed} failed. Contact sheet: {sheet}")
    return failed


def _make_folders(*folders: Path) -> None:
    for folder in folders:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise GeometryError(f"Cannot make the folder {folder}: {error.strerror}. Choose another") from error


def _known_outcome(variant: Variant, force: bool) -> Outcome | None:
    if variant.fault:
        return Outcome(fault=variant.fault)
    return None if force else records.recall(variant.files, variant.fingerprint)


def _make(variants: Sequence[Variant], wanted: list[int], jobs: int, made: dict[int, Outcome]) -> None:
    tasks = [(variants[k].argv, records.foreign(variants[k].files, variants[k].files[0].parent)) for k in wanted]
    with progress_bar() as show, closing(pool.outcomes(tasks, jobs)) as finished:
        for place, outcome in finished:
            variant, made[wanted[place]] = variants[wanted[place]], outcome
            if not outcome.fault:
                records.remember(variant.files, variant.fingerprint, outcome)
            show(len(made) / len(wanted), f"{len(made)} of {len(wanted)}: {variant.files[0].name}")


def _report(variants: Sequence[Variant], outcomes: dict[int, Outcome]) -> None:
    for index, outcome in sorted(outcomes.items()):
        if message := outcome.fault or outcome.notes:
            print(f"arabesque: {variants[index].place}: {one_line(message)}", file=sys.stderr)
