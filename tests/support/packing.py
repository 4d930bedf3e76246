"""A model's bytes in the containers that it may come in, made by Python's own libraries."""

import gzip
import io
import itertools
import zipfile


def gzipped(data, cuts=()):
    """One member, and another from each of the offsets."""
    edges = [0, *sorted(cuts), len(data)]
    return b"".join(gzip.compress(data[a:b], mtime=0) for a, b in itertools.pairwise(edges))


def zipped(entries, method=zipfile.ZIP_DEFLATED, zip64=False):
    """An archive of a dictionary from names to bytes; or of bytes alone, as model.ifc."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in ({"model.ifc": entries} if type(entries) is bytes else entries).items():
            info = zipfile.ZipInfo(name)
            info.compress_type = method
            with archive.open(info, "w", force_zip64=zip64) as entry:
                entry.write(data)
    return stream.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


PACKINGS = {"plain": bytes, "gzip": gzipped, "zip": zipped}
