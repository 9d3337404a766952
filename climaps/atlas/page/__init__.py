"""The atlas page: a map to explore and a gallery, which open from disk with no server and no network."""

import shlex
import shutil
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple, Self

import xarray as xr

from climaps.atlas.recipe import Atlas, AtlasLayer
from climaps.folders import Place
from climaps.output import captions, page
from climaps.output.html import rendered
from climaps.output.netcdf import reopened
from climaps.output.page.packing import packed_layer, packed_lines, write_script
from climaps.output.streaming import selections
from climaps.output.tables import readable_unit

PAGE, DATA_FOLDER = "index.html", "page"
_LINES = f"{DATA_FOLDER}/lines.js"
_HERE = Path(__file__).parent
_SCRIPTS = (*page.SCRIPTS, _HERE / "atlas.js")
_STYLES = (*page.STYLES, _HERE / "atlas.css")


class LayerFiles(NamedTuple):
    """What is written for one layer."""

    netcdf: Path
    figure: Path
    script: Path  # its values, for the page

    @classmethod
    def of(cls, name: str, folder: Path) -> Self:
        return cls(folder / f"{name}.nc", folder / f"{name}.png", folder / DATA_FOLDER / f"{name}.layer.js")


def write_layer_data(layer: AtlasLayer, values: xr.Dataset, files: LayerFiles) -> None:
    """Pack a layer's `values` for the page. If they are lazy, they are read from its NetCDF file."""
    with reopened(files.netcdf) if values.chunks else nullcontext(values) as dataset:
        packed = packed_layer(dataset, str(layer.field.name), layer.map.grid, layer.map.levels)
    write_script(f"layer:{layer.name}", packed, files.script)


def page_names() -> list[str]:
    """The files that `write_page` writes."""
    return [PAGE, _LINES, *_copied_files()]


def write_page(atlas: Atlas, folder: Path, place: Place) -> None:
    """Write index.html and what it needs besides the layers' own files."""
    for name, source in _copied_files().items():
        shutil.copyfile(source, place(name))
    write_script("lines", packed_lines(), place(_LINES))

    cards = [_card(layer, LayerFiles.of(layer.name, folder), folder) for layer in atlas.layers]
    themes: dict[str, list[dict[str, Any]]] = {}
    for card in cards:
        themes.setdefault(card["theme"], []).append(card)
    parts = {"view": page.view(), "scripts": _SCRIPTS, "styles": _STYLES, "data": DATA_FOLDER}
    doubts = captions.warning_lines(layer.field for layer in atlas.layers)
    text = rendered(_HERE / "atlas.html.jinja", atlas=atlas, doubts=doubts, themes=themes, cards=cards, **parts)
    place(PAGE).write_text(text, encoding="utf-8")


def _copied_files() -> dict[str, Path]:
    """The scripts and styles, by their names in the atlas's folder."""
    return {f"{DATA_FOLDER}/{source.name}": source for source in (*_SCRIPTS, *_STYLES)}


def _card(layer: AtlasLayer, files: LayerFiles, folder: Path) -> dict[str, Any]:
    field = layer.field
    return {
        "name": layer.name,
        "theme": layer.theme,
        "title": layer.map.title or captions.title_of(field),
        "conditions": field.attrs.get("conditions", ""),
        "caption": layer.caption,
        "label": captions.labelled_unit(field),
        "unit": readable_unit(field.attrs.get("units", "")),
        "models": captions.models_text([field]),
        "sources": captions.sources_text([field]),
        "megabytes": f"{max(files.netcdf.stat().st_size / 1e6, 0.1):.1f}",
        "planes": [_plane(layer, selection) for selection in selections(field)],
    } | {kind: path.relative_to(folder).as_posix() for kind, path in files._asdict().items()}


def _plane(layer: AtlasLayer, selection: dict[Any, int]) -> dict[str, Any]:
    """One combination of a layer's listed parameters: its words, and the flags that give it at a site."""
    chosen = {dim: layer.field[dim][index] for dim, index in selection.items()}
    values = {dim: value.item() for dim, value in chosen.items()}
    return {
        "words": ", ".join(map(captions.parameter_text, chosen.values())),
        "flags": [shlex.join(request.site_flags(values)) for request in layer.requests],
    }
