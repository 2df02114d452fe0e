"""The window: scenes go in, keys and the pointer come out."""

import time
from ctypes import byref
from enum import Enum, auto

from speller.settings.tables import ScreenSettings
from speller.stimulus.geometry import Geometry
from speller.stimulus.painter import Painter
from speller.stimulus.scene import Scene
from speller.stimulus.switch import Switch
from speller.stimulus.tiles import Tiles
from speller.stimulus.toolkit import open_psychopy_window


class Press(Enum):
    SPACE = auto()
    ESCAPE = auto()
    BACKSPACE = auto()
    ENTER = auto()


class Window:
    """The picture is kept in one texture, and each frame is a plain copy of it.

    That costs the same however many keys are lit, and is quick even with no graphics card.
    """

    def __init__(self, screen: ScreenSettings, show_pointer: bool, floating: bool) -> None:
        """A floating window leaves the keyboard to another, so a click stands for Space."""
        tiles = Tiles(screen)
        background = "#" + bytes(tiles.palette.page.ground).hex()
        self._floating = floating
        self._switch_name = screen.switch
        self.switch = Switch(screen.switch_hold_s)
        self._window = open_psychopy_window(screen, background, floating)
        self._window.mouseVisible = show_pointer or floating
        self._handle = self._window.winHandle
        self._gl = self._window.backend.GL
        width, height = map(int, self._window.frameBufferSize)
        self.layout = Geometry(width, height, screen.size)
        self.pointer: tuple[float, float] | None = None
        self._painter = Painter(self.layout, tiles)
        self._texture, self._framebuffer = self._gl.GLuint(), self._gl.GLuint()
        self._create_picture()
        self._presses: list[Press] = []
        self._stale = True
        self._copied = False
        self._handle.push_handlers(
            on_key_press=self._on_key,
            on_key_release=self._on_key_release,
            on_mouse_release=self._on_button_release,
            on_text=lambda _: True,
            on_close=self._on_close,
            on_expose=self._on_expose,
            on_mouse_press=self._on_click,
            on_mouse_enter=self._on_pointer,
            on_mouse_motion=self._on_pointer,
            on_mouse_drag=self._on_pointer,
            on_mouse_leave=self._on_leave,
        )

    def draw(self, scene: Scene) -> bool:
        """Make the scene ready for a flip. False if the screen shows it already."""
        gl = self._gl
        for box, tile in self._painter.changes(scene):
            gl.glBindTexture(gl.GL_TEXTURE_2D, self._texture)
            pixels = tile.tobytes()
            gl.glTexSubImage2D(gl.GL_TEXTURE_2D, 0, *box, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, pixels)
            gl.glBindTexture(gl.GL_TEXTURE_2D, 0)
            self._stale = True
        if self._stale:
            self._copy_picture()
        return self._stale

    def flip(self) -> None:
        if not self._copied:
            self._copy_picture()
        self._stale = self._copied = False
        self._window.flip(clearBuffer=False)

    def presses(self) -> list[Press]:
        """Since the last call. Closing the window counts as Escape."""
        self._handle.dispatch_events()
        presses, self._presses = self._presses, []
        return presses

    def close(self) -> None:
        self._window.close()

    def _create_picture(self) -> None:
        gl, width, height = self._gl, self.layout.width, self.layout.height
        flat, read = gl.GL_TEXTURE_2D, gl.GL_READ_FRAMEBUFFER
        gl.glGenTextures(1, byref(self._texture))
        gl.glBindTexture(flat, self._texture)
        gl.glTexParameteri(flat, gl.GL_TEXTURE_MIN_FILTER, gl.GL_NEAREST)
        gl.glTexImage2D(
            flat, 0, gl.GL_RGBA8, width, height, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, None
        )
        gl.glBindTexture(flat, 0)
        gl.glGenFramebuffers(1, byref(self._framebuffer))
        gl.glBindFramebuffer(read, self._framebuffer)
        gl.glFramebufferTexture2D(read, gl.GL_COLOR_ATTACHMENT0, flat, self._texture, 0)
        gl.glBindFramebuffer(read, 0)

    def _copy_picture(self) -> None:
        gl, width, height = self._gl, self.layout.width, self.layout.height
        gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, self._framebuffer)
        # Pillow's rows run down and OpenGL's run up, so the copy turns the picture over.
        gl.glBlitFramebuffer(
            0, 0, width, height, 0, height, width, 0, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST
        )
        gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, 0)
        gl.glFinish()
        self._copied = True

    # A handler that returns True keeps the event from PsychoPy's and pyglet's own.

    def _on_key(self, symbol: int | None, _modifiers: int) -> bool:
        from pyglet.window import key

        known = {key.SPACE: Press.SPACE, key.ESCAPE: Press.ESCAPE, key.BACKSPACE: Press.BACKSPACE}
        known |= dict.fromkeys((key.ENTER, key.NUM_ENTER), Press.ENTER)
        if self._switch_name == "space":  # The carer needs another key to start and pause.
            known |= dict.fromkeys((key.ENTER, key.NUM_ENTER), Press.SPACE)
        if _key_name(symbol) == self._switch_name:
            self.switch.close(time.monotonic())
        elif press := known.get(symbol):
            self._presses.append(press)
        return True

    def _on_key_release(self, symbol: int | None, _modifiers: int) -> bool:
        if _key_name(symbol) == self._switch_name:
            self.switch.open(time.monotonic())
        return True

    def _on_click(self, _x: int, _y: int, button: int, _modifiers: int) -> bool:
        if _button_name(button) == self._switch_name:
            self.switch.close(time.monotonic())
        elif self._floating:
            self._presses.append(Press.SPACE)
        return True

    def _on_button_release(self, _x: int, _y: int, button: int, _modifiers: int) -> bool:
        if _button_name(button) == self._switch_name:
            self.switch.open(time.monotonic())
        return True

    def _on_close(self) -> bool:
        self._presses.append(Press.ESCAPE)
        return True

    def _on_expose(self) -> None:
        self._stale = True

    def _on_pointer(self, x: int, y: int, *_: int) -> None:
        # On a Retina display, events count points and the picture counts pixels.
        scale = self.layout.width / self._handle.width
        self.pointer = x * scale, self.layout.height - y * scale

    def _on_leave(self, *_: int) -> None:
        self.pointer = None


def _key_name(symbol: int | None) -> str:
    """As `screen.switch` has it. The number pad's keys count as the main ones."""
    from pyglet.window import key

    if symbol is None:  # On macOS, a key that pyglet has no name for.
        return "unknown"
    name: str = key.symbol_string(symbol).lower().removeprefix("num_").lstrip("_")
    return "enter" if name == "return" else name


def _button_name(button: int) -> str:
    from pyglet.window import mouse

    return f"{mouse.buttons_string(button).lower()}_click"
