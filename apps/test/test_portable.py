"""What must hold on every platform. scripts/test-windows runs these under Wine."""

import pathlib

import numpy as np
import pytest
import tifffile

from command import exact_median, files, load, picture, refusal, same, save, xfilter


@pytest.mark.parametrize("extension", ["png", "tif", "pgm", "bmp"])
def test_in_place_under_a_name_that_is_not_ascii(extension):
    pathlib.Path("Übung_写真").mkdir()
    name = f"Übung_写真/έξοδος_🙂.{extension}"
    save(name, picture())
    xfilter(f"median {name} {name}")
    same(load(name), exact_median(picture()))
    assert [str(path) for path in pathlib.Path("Übung_写真").iterdir()] == [name]


def test_jpeg():
    save("é.jpg", picture())
    xfilter("median é.jpg out.png")
    assert np.abs(load("out.png") - exact_median(load("é.jpg")).astype(int)).max() <= 1
    xfilter("median out.png again.jpg --size 1 --quality 100")
    assert np.abs(load("again.jpg") - load("out.png").astype(int)).max() <= 2


def test_a_failure_leaves_out_as_it_was():
    tifffile.imwrite("in.tif", picture(np.float32), compression="zlib")
    save("out.tif", picture())
    assert "8 bits" in refusal("median in.tif out.tif --compression jpeg")
    assert "rank is 9" in refusal("rank in.tif out.tif --rank 9")


def test_a_stack_may_replace_its_input():
    frames = np.stack([picture(np.uint16) // n for n in (1, 2, 3, 4, 5)])
    tifffile.imwrite("in.tif", frames)
    xfilter("stack in.tif in.tif --force")
    same(tifffile.imread("in.tif"), frames[2])
    assert len(files()) == 1


def test_a_stack_spares_a_file_whose_name_is_not_ascii():
    tifffile.imwrite("in.tif", np.stack([picture()] * 5))
    save("写真.tif", picture())
    assert "--force" in refusal("stack in.tif 写真.tif")
