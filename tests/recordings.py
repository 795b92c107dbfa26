"""Recordings as other programs write them, with made-up numbers."""

import struct
import zipfile

import edfio
import numpy as np

UNIX = 1.7e9


def noise(channels, samples):
    """Microvolts, (channels, samples)."""
    return np.random.default_rng(0).normal(0, 15, (channels, samples)).round(1)


def write_edf(path, labels, rate=128, seconds=4, offset=0.0, annotations=None):
    """Every channel is noise in microvolts, so that only its label tells what it is."""
    eeg = noise(len(labels), rate * seconds) + offset
    signals = [
        edfio.EdfSignal(row, rate, label=label, physical_dimension="uV")
        for label, row in zip(labels, eeg, strict=True)
    ]
    edfio.Edf(signals, annotations=annotations).write(path)
    return eeg


def write_table(path, columns, header="", between="\t"):
    """`columns` is (columns, samples)."""
    np.savetxt(path, np.transpose(columns), "%.15g", between, header=header, comments="")
    return path


def brainflow_dump(width, channels, rate, samples, step=1):
    """Its columns: a counter of one byte, EEG, zeros, stamps taken on arrival, and markers."""
    dump, places = np.zeros((width, samples)), np.arange(samples)
    dump[0], dump[1 : channels + 1] = places * step % 256, noise(channels, samples)
    dump[-2] = UNIX + places / rate + np.random.default_rng(1).uniform(0, 0.003, samples)
    return dump


def write_zip(path, files):
    """`files` is name -> bytes, text, or a file to put in."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data if isinstance(data, bytes | str) else data.read_bytes())
    return path


def declare_size(path, name, size):
    """Makes a zip's directory say that one of its files unpacks to `size` bytes."""
    data = bytearray(path.read_bytes())
    entry = data.rindex(b"PK\x01\x02", 0, data.rindex(name.encode()))
    data[entry + 24 : entry + 28] = struct.pack("<I", size)
    path.write_bytes(data)


def write_xdf(path, channels, eeg, rate, markers, wrapped=True, kind="EEG", line=()):
    """`channels` is their XML. The EEG starts at 100 s, and `markers` is stamp -> text.

    `line` is the values of a trigger stream beside it, which is typed as EEG.
    """

    def chunk(tag, stream, content):
        return struct.pack("<BIHI", 4, len(content) + 6, tag, stream) + content

    def header(stream, kind, count, rate, form, desc=""):
        text = (
            f"<info><name>{kind}</name><type>{kind}</type><channel_count>{count}</channel_count>"
            f"<nominal_srate>{rate}</nominal_srate><channel_format>{form}</channel_format>"
            f"<desc>{desc}</desc></info>"
        )
        return chunk(2, stream, text.encode())

    def samples(stream, rows):
        return chunk(3, stream, struct.pack("<BI", 4, len(rows)) + b"".join(rows))

    desc = f"<channels>{channels}</channels>" if wrapped else channels
    values = [struct.pack(f"<Bd{len(x)}f", 8, 100 + i / rate, *x) for i, x in enumerate(eeg.T)]
    texts = [struct.pack("<BdBB", 8, t, 1, len(x)) + x.encode() for t, x in markers.items()]
    parts = [b"XDF:", header(1, "Markers", 1, 0, "string")]
    parts += [header(2, kind, len(eeg), rate, "float32", desc), samples(2, values)]
    parts += [samples(1, texts)] if texts else []
    if len(line):
        levels = [struct.pack("<Bdf", 8, 100 + i / rate, x) for i, x in enumerate(line)]
        label = "<channels><channel><label>STIM</label></channel></channels>"
        parts += [header(3, "EEG", 1, rate, "float32", label), samples(3, levels)]
    path.write_bytes(b"".join([*parts, chunk(6, 2, b"<info><a>1</a></info>")]))
    return path
