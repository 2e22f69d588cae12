"""Audio for tests: plain tones, which a recording can be searched for."""

import io
from itertools import groupby

import numpy as np
import soundfile


def tone(seconds, pitch=440, kind="WAV", rate=8000, title="", **options):
    samples = 0.5 * np.sin(2 * np.pi * pitch * np.arange(round(seconds * rate)) / rate)
    with soundfile.SoundFile(file := io.BytesIO(), "w", rate, 1, format=kind, **options) as sound:
        if title:
            sound.title = title
        sound.write(samples)
    return file.getvalue()


def tones_in(path):
    """Each tone's pitch and seconds, in order. Silence is passed over."""
    samples, rate = soundfile.read(path)
    tenths = samples[: len(samples) // (size := rate // 10) * size].reshape(-1, size)
    pitches = [10 * np.abs(np.fft.rfft(tenth)).argmax() for tenth in tenths if tenth.std() > 0.1]
    runs = [(round(pitch, -2), len(list(run))) for pitch, run in groupby(round(p, -2) for p in pitches)]
    return [(int(pitch), round(count / 10)) for pitch, count in runs if count > 3]
