"""Checking an advertisement's audio: its kind, that it is whole, and its true length."""

from scheduler.formats.audio.measures import MOST_AUDIO_BYTES, PADDING, check_length
from scheduler.formats.audio.reading import KINDS, TYPES, read_audio

__all__ = ["KINDS", "MOST_AUDIO_BYTES", "PADDING", "TYPES", "check_length", "read_audio"]
