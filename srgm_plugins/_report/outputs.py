"""The files that one run writes: the report, the table and the plots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .._analysis.analysis import Analysis
from .._analysis.batch import Batch
from .._estimation import Progress
from .._messages.errors import InputError
from . import figures, files, page, refuse_sources


@dataclass(frozen=True)
class Outputs:
    report: str | None
    csv: str | None
    plots: str | None
    plot_format: str
    inputs: Sequence[str]
    title: str | None = None

    def check(self, many: bool) -> None:
        paths = [Path(path) for path in (self.report, self.csv) if path is not None]
        if Path(self.report or "").suffix.lower() in (".pdf", ".docx", ".xlsx"):
            raise InputError("The report is HTML: name it .html. A browser can print it as a PDF.")
        if self.plots is not None:
            if many:
                raise InputError("--plots takes one history: for several, use --report.")
            if Path(self.plots).is_dir():
                paths += map(self._plot, figures.NAMES)
            elif Path(self.plots).exists():
                raise InputError(f"{self.plots} is a file: --plots needs a folder.")
        files.check_outputs(paths, self.inputs)

    def _plot(self, name: str) -> Path:
        return Path(self.plots or "", f"{name}.{self.plot_format}")

    def write(self, result: Analysis | Batch, progress: Progress | None) -> list[Path]:
        if isinstance(result, Batch) and not result.analyses:
            return []
        contents = self._contents(result, progress)
        # A pipe has no name to check beforehand, but what it held may have come from a file.
        refuse_sources(contents, result)
        if isinstance(result, Batch) and self._lost_sight(result):
            for path in filter(files.would_replace, contents):
                raise InputError(
                    f"{path} is kept, as it may be the piped input that failed: "
                    "delete it, or choose another name."
                )
        for path, content in contents.items():
            files.write(path, content)
        return list(contents)

    def _contents(self, result: Analysis | Batch, progress: Progress | None) -> dict[Path, bytes]:
        contents, records = {}, None
        if isinstance(result, Analysis) and (self.report or self.plots):
            records = figures.records(result, progress)
        if self.report:
            contents[Path(self.report)] = page(result, records, progress, self.title)
        if self.csv:
            # The byte-order mark is what makes Excel read UTF-8.
            text = result.table().to_csv()
            contents[Path(self.csv)] = text.encode("utf-8-sig", "backslashreplace")
        if self.plots and records and isinstance(result, Analysis):
            Path(self.plots).mkdir(parents=True, exist_ok=True)
            drawn = figures.of_analysis(result, records)
            for done, (name, figure) in enumerate(drawn.items()):
                if progress:
                    progress("Drawing the plots", done, len(drawn))
                contents[self._plot(name)] = figure.render(self.plot_format)
        return contents

    def _lost_sight(self, batch: Batch) -> bool:
        """Whether a piped input failed, and so left no fingerprint."""
        known = {a.data.source.name for a in batch.analyses.values() if a.data.source}
        pipes = filter(files.is_stream, self.inputs)
        names = {"standard input" if pipe == "-" else Path(pipe).name for pipe in pipes}
        return bool(batch.errors and names - known)
