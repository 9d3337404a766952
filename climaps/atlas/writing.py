"""Writing an atlas, layer by layer, so that an interrupted run keeps what it finished."""

import hashlib
import re
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache
from itertools import chain
from pathlib import Path

import xarray as xr

import climaps
from climaps.atlas.page import DATA_FOLDER, PAGE, LayerFiles, page_names, write_layer_data, write_page
from climaps.atlas.recipe import Atlas, AtlasLayer
from climaps.climate.imported import data_folder
from climaps.folders import LIST_NAME, OutputFolder, opening
from climaps.output.writers import Map, check_outputs, write_map
from climaps.parallel import scheduler

_LARGEST_PAGE = 100_000_000  # bytes
_AHEAD = 60_000_000  # bytes of layers that may wait to be drawn


def write_atlas(
    atlas: Atlas, folder: Path, starting: Callable[[AtlasLayer, bool], None] = lambda *_: None, *, force: bool = False
) -> Path:
    """Write each layer that `folder` lacks or holds out of date, then the page, whose path is returned.

    `starting` is called before each layer, and told whether it is kept as it is. The files of layers that the atlas no
    longer has are removed. `force` lets it replace files that it did not write.
    """
    names = {layer.name: _layer_names(layer.name) for layer in atlas.layers}
    output = OutputFolder(
        folder,
        "atlas",
        [*page_names(), *chain.from_iterable(names.values())],
        inputs={path for layer in atlas.layers for request in layer.requests for path in request.files()},
        force=force,
        unlisted=_unlisted_files,
        damaged=_is_damaged,
        list_name=f"{DATA_FOLDER}/{LIST_NAME}",
    )
    for layer in atlas.layers:
        files = LayerFiles.of(layer.name, folder)
        check_outputs(layer.map, [files.netcdf, files.figure])
    wanted = {layer.name: _inputs_digest(layer) for layer in atlas.layers}  # before the work: an input may change
    stale = {layer.name: layer.map for layer in atlas.layers if not _is_current(folder, layer.name, wanted[layer.name])}
    with closing(_computed_ahead(stale.values())) as maps:
        for layer in atlas.layers:
            starting(layer, layer.name not in stale)
            if layer.name not in stale:
                output.keep(names[layer.name])
                continue
            *contents, receipt = names[layer.name]
            with output.writing(last=False) as place:
                files, content = LayerFiles(*map(place, contents)), next(maps)
                write_map(content, [files.netcdf, files.figure])
                write_layer_data(layer, content.dataset, files)
                place(receipt).write_text(wanted[layer.name] + _contents_digest(files), encoding="ascii")
    with output.writing() as place:
        write_page(atlas, folder, place)
    return folder / PAGE


def _computed_ahead(maps: Iterable[Map]) -> Generator[Map, None, None]:
    """The maps in turn. Small ones are computed on other threads, while this one draws those before them."""
    coming, compute = deque(maps), scheduler()
    started: deque[tuple[Map, Future[xr.Dataset]]] = deque()
    pool = ThreadPoolExecutor(1)
    try:
        while coming or started:
            while coming and sum(one.dataset.nbytes for one in (coming[0], *(one for one, _ in started))) <= _AHEAD:
                content = coming.popleft()
                started.append((content, pool.submit(content.dataset.compute, scheduler=compute)))
            if started:
                content, dataset = started.popleft()
                yield replace(content, dataset=dataset.result())
            else:
                yield coming.popleft()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _is_current(folder: Path, layer: str, inputs_digest: str) -> bool:
    *contents, receipt = _layer_names(layer)
    return _read(folder / receipt) == inputs_digest + _contents_digest(folder / name for name in contents)


def _layer_names(layer: str) -> list[str]:
    """A layer's files, then its receipt: a digest of what the layer rests on, and one of those files."""
    return [*(path.as_posix() for path in LayerFiles.of(layer, Path())), f"{DATA_FOLDER}/{layer}.done"]


def _unlisted_files(folder: Path) -> Iterator[str]:
    """An atlas's files in a folder that has no list of them, as the first release wrote it."""
    for receipt in (folder / DATA_FOLDER).glob("*.done"):
        *contents, _ = names = _layer_names(receipt.stem)
        paths, digests = [folder / name for name in contents], _read(receipt)
        if re.fullmatch(r"[0-9a-f]{128}", digests):
            edited = all(path.exists() for path in paths) and not digests.endswith(_contents_digest(paths))
            yield from (name for name in names if not edited or name.startswith(f"{DATA_FOLDER}/"))
    if b"<footer>Made by climaps " in opening(folder / PAGE, _LARGEST_PAGE):
        yield from page_names()


def _is_damaged(path: Path) -> bool:
    """Whether a layer's changed file holds nothing of the user's: it is empty, or a script or a receipt.

    A map or a figure that cannot be opened may be the user's own, in another format or locked by another program.
    """
    return path.name.endswith((".done", ".layer.js")) or (path.is_file() and not path.stat().st_size)


def _inputs_digest(layer: AtlasLayer) -> str:
    """Changes with anything that the layer's files rest on. Its caption and theme belong to the page alone."""
    content = layer.map
    grid = content.grid.region, content.grid.region.wkb, content.grid.resolution
    paths = [*(path for request in layer.requests for path in request.files()), *sorted(data_folder().rglob("*.npy"))]
    files = [(path.stat().st_size, path.stat().st_mtime_ns) for path in paths]
    asked = [
        (one.quantity, sorted(one.parameters.items()), sorted(one.models.items()), [path.name for path in one.climate])
        for one in layer.requests
    ]
    facts = _code_digest(), grid, asked, files, content.dataset.attrs, content.title, content.levels
    return hashlib.sha256(repr(facts).encode()).hexdigest()


@cache
def _code_digest() -> str:
    """A checkout's code can change while its version stays the same."""
    return _contents_digest(sorted(Path(climaps.__file__).parent.rglob("*.py")))


def _contents_digest(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        with suppress(OSError), path.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


def _read(receipt: Path) -> str:
    try:
        return receipt.read_text(encoding="ascii", errors="replace")
    except OSError:
        return ""
