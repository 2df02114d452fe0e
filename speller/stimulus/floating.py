"""A window that stays on top and never takes the focus, which pyglet does not offer."""

import ctypes
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

_NONACTIVATING_PANEL = 1 << 7
_FLOATING_LEVEL = 3
_ON_ALL_SPACES, _OVER_FULL_SCREEN = 1 << 0, 1 << 8


def open_floating(open_window: Callable[[], Any]) -> Any:
    """PsychoPy passes no options to pyglet, so its window is kept hidden until it is ready."""
    from psychopy.visual.backends.pygletbackend import pyglet

    usual = pyglet.window.Window

    def hidden(**options: Any) -> Any:
        if sys.platform == "darwin":  # Only a panel can be clicked without being activated.
            options["style"] = usual.WINDOW_STYLE_TOOL
            usual._style_masks[usual.WINDOW_STYLE_TOOL] |= _NONACTIVATING_PANEL
            _mend_panel_buttons()
        return usual(**options, visible=False)

    if sys.platform == "win32":
        from pyglet.libs.win32 import _user32

        focused = _user32.GetForegroundWindow()
    pyglet.window.Window = hidden
    try:
        window = open_window()
    finally:
        pyglet.window.Window = usual
    if sys.platform == "win32":
        _show_on_windows(window.winHandle)
        _user32.SetForegroundWindow(focused)  # Placing a window activates it, even a hidden one.
    elif sys.platform == "darwin":
        _show_on_macos(window.winHandle)
    else:
        _show_on_x11(window.winHandle)
    return window


def _mend_panel_buttons() -> None:
    """A click on a title bar's button can recurse without end. pyglet mended only its windows."""
    from pyglet.window.cocoa import pyglet_window

    pyglet_window.send_super = partial(pyglet_window.send_super, superclass_name="NSWindow")


def _show_on_x11(handle: Any) -> None:
    """The "No Input" model of the ICCCM, and the states of the EWMH."""
    from pyglet.libs.x11 import xlib

    hints = xlib.XWMHints(flags=xlib.InputHint, input=False)
    xlib.XSetWMHints(handle._x_display, handle._window, ctypes.byref(hints))
    handle._set_atoms_property("_NET_WM_STATE", ["_NET_WM_STATE_ABOVE", "_NET_WM_STATE_STICKY"])
    handle.set_visible(True)


def _show_on_windows(handle: Any) -> None:
    from pyglet.libs.win32 import _user32
    from pyglet.libs.win32 import constants as win

    handle._ex_ws_style |= win.WS_EX_NOACTIVATE | win.WS_EX_APPWINDOW
    _user32.SetWindowLongW(handle._hwnd, win.GWL_EXSTYLE, handle._ex_ws_style)
    flags = win.SWP_NOMOVE | win.SWP_NOSIZE | win.SWP_NOACTIVATE | win.SWP_SHOWWINDOW
    _user32.SetWindowPos(handle._hwnd, win.HWND_TOPMOST, 0, 0, 0, 0, flags)
    handle._visible = True


def _show_on_macos(handle: Any) -> None:
    panel = handle._nswindow
    panel.setLevel_(_FLOATING_LEVEL)
    # PsychoPy's flip waits for a refresh of the window, so it must never be out of sight.
    panel.setCollectionBehavior_(_ON_ALL_SPACES | _OVER_FULL_SCREEN)
    panel.setHidesOnDeactivate_(False)
    panel.setBecomesKeyOnlyIfNeeded_(True)
    panel.orderFrontRegardless()
    handle._visible = True
