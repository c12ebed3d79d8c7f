"""Writes TIFF files of kinds that one library alone cannot, and looks into them."""

import pathlib
import struct

import numpy as np
import rasterio
import tifffile
from rasterio.transform import Affine

PLACE = {"crs": "EPSG:32633", "transform": Affine(30, 0, 500000, 0, -30, 4000000)}


def write_geo(name, bands, **options):
    """Returns the open file."""
    count, height, width = bands.shape
    file = rasterio.open(name, "w", "GTiff", width, height, count, dtype=bands.dtype, **PLACE, **options)
    file.write(bands)
    return file


def seen_by_gdal(name):
    with rasterio.open(name) as file:
        facts = {key: file.profile.get(key) for key in ["dtype", "count", "crs", "transform", "compress", "tiled"]}
        return facts | {
            "nodata": str(file.nodata),
            "bands": (file.colorinterp, file.scales, file.offsets, file.units, file.descriptions, file.mask_flag_enums),
            "tags": (file.tags(), file.tags(1), file.tags(1, ns="IMAGE_STRUCTURE")),
            "pixels": file.read().tobytes(),
            "masks": file.read_masks().tobytes(),
        }


def bands_of(name):
    with rasterio.open(name) as file:
        return file.read()


def tags_of(name, page=0):
    """All but those that say where the pixels lie."""
    with tifffile.TiffFile(name) as file:
        tags = file.pages[page].aspage().tags
        return {tag.code: str(tag.value) for tag in tags if tag.code not in (273, 278, 279, 324, 325)}


def patch_entry(name, code, kind=None, count=None, value=None):
    """Changes an entry of the first directory of a little-endian file."""
    with tifffile.TiffFile(name) as file:
        at = file.pages[0].tags[code].offset
    data = bytearray(pathlib.Path(name).read_bytes())
    for offset, form, new in [(2, "<H", kind), (4, "<I", count), (8, "<I", value)]:
        if new is not None:
            struct.pack_into(form, data, at + offset, new)
    pathlib.Path(name).write_bytes(data)


def noise(dtype, *shape):
    """Over the whole range of an integer type."""
    rng = np.random.default_rng(1)
    if np.issubdtype(dtype, np.floating):
        return rng.normal(size=shape).astype(dtype)
    return rng.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, shape, dtype, endpoint=True)
