"""Faults made on purpose, to prove that they are noticed."""

import os
import signal

import bpy


def crash(window):
    yield from window.wait()
    os.kill(os.getpid(), signal.SIGSEGV)


def raise_in_a_handler(window):
    bpy.app.handlers.frame_change_post.append(lambda *_: 1 / 0)
    yield from window.key("RIGHT_ARROW")
