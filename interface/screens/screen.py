"""The terminal as a game uses it: whole screens out, and whole lines in."""

import contextlib
import sys
from collections.abc import Iterator

from rich.console import RenderableType
from rich.segment import Segment, Segments

from bristolbay import terminal

SMALLEST = 80, 24
LARGEST = 180, 60
QUIT = ("q", "quit", "exit")
_ASCII = str.maketrans("▁▂▃▄▅▆▇█░▒•·╌─│┊┤┬└◆●»–−×", "__==####:%o.--|:+++*o>--x")


class Screen:
    """At a terminal each screen replaces the last. In a pipe they follow one another."""

    def __init__(self) -> None:
        self.console = terminal.console()
        typed = sys.stdin is not None and sys.stdin.isatty()
        self.live = typed and self.console.is_terminal and not self.console.is_dumb_terminal
        self._unread = 0  # Rows that were paged since the reader last typed.
        if self.live:
            with contextlib.suppress(ImportError):
                import readline  # noqa: F401  Gives input() arrow keys and a history.

    @property
    def size(self) -> tuple[int, int]:
        """The columns and rows to draw in. The last row is left for the prompt."""
        width, height = self.console.size
        return (
            min(max(width, SMALLEST[0]), LARGEST[0]),
            min(max(height, SMALLEST[1]), LARGEST[1]) - 1,
        )

    @property
    def cramped(self) -> bool:
        width, height = self.console.size
        return self.live and (width < SMALLEST[0] - 1 or height < SMALLEST[1])

    @contextlib.contextmanager
    def taken_over(self) -> Iterator[None]:
        """Keep what the terminal showed, and bring it back afterwards."""
        switched = self.live and self.console.set_alt_screen(True)
        try:
            yield
        finally:
            if switched:
                self.console.set_alt_screen(False)

    def show(self, page: RenderableType) -> None:
        with self.console:  # One write, so that nothing flickers.
            if self.live and (self.console.is_alt_screen or self.console.legacy_windows):
                self.console.clear()
            self.print(page)

    def print(self, page: RenderableType) -> None:
        options = self.console.options.update(width=self.size[0])
        segments = list(self.console.render(page, options))
        if options.ascii_only:
            segments = [Segment(each.text.translate(_ASCII), each.style) for each in segments]
        self.console.print(Segments(segments), crop=self.live, end="")

    def paged(self, page: RenderableType) -> None:
        """Print, but wait before any row that the reader has not seen would scroll away."""
        options = self.console.options.update(width=self.size[0])
        for row in self.console.render_lines(page, options, pad=False, new_lines=True):
            if self._unread >= self.size[1]:
                self.pause("Enter for more: ")
            self.print(Segments(row))
            self._unread += 1

    def say(self, text: str, style: str = "") -> None:
        """One line that is never broken, so that a command in it can be copied."""
        self.console.print(terminal.plain(text, style), soft_wrap=True)

    def ask(self, prompt: str = "> ") -> str:
        """The next line. Raises EOFError at the end of input."""
        if sys.stdin is None:
            raise EOFError
        self._unread = 0
        # Windows PowerShell starts what it pipes with a byte-order mark.
        line = input(prompt).removeprefix("\ufeff").removeprefix("ï»¿").strip()
        if not sys.stdin.isatty():
            self.say(line)
        return line

    def pause(self, prompt: str) -> str:
        """Wait for a reader's line, but take none from a script."""
        try:
            return self.ask(prompt) if self.live else ""
        except EOFError:
            return ""
