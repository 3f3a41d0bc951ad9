"""Small maps and terrain for tests, in metres east and north of 52° N, 5° E."""

import math
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np
import rasterio
from rasterio import warp

import windroute as wr

DEGREE_M = 6_371_008.8 * math.pi / 180
STREET = {"highway": "residential"}


def site(east, north):
    return 52 + north / DEGREE_M, 5 + east / DEGREE_M / math.cos(math.radians(52))


def _tags(tags):
    return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())


def write_map(ways, nodes=None, turns=(), name="map.osm"):
    """A way is (points, tags); ways count from 1. A turn is (tags, from, via point or way, to)."""
    nodes = nodes or {}
    points = list(dict.fromkeys([*(point for line, _ in ways for point in line), *nodes]))
    ids = {point: k for k, point in enumerate(points, 1)}
    parts = [
        '<node id="{}" lat="{:.7f}" lon="{:.7f}">{}</node>'.format(
            k, *site(*p), _tags(nodes.get(p, {}))
        )
        for p, k in ids.items()
    ]
    for k, (line, tags) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{ids[point]}"/>' for point in line)
        parts.append(f'<way id="{k}">{refs}{_tags(tags)}</way>')
    for k, (tags, origin, via, target) in enumerate(turns, 1):
        middle = ("node", ids[via], "via") if via in ids else ("way", via, "via")
        roles = (("way", origin, "from"), middle, ("way", target, "to"))
        members = "".join('<member type="{}" ref="{}" role="{}"/>'.format(*role) for role in roles)
        parts.append(
            f'<relation id="{k}">{members}{_tags({"type": "restriction"} | tags)}</relation>'
        )
    Path(name).write_text(f'<osm version="0.6">{"".join(parts)}</osm>', encoding="utf-8")
    return name


def write_terrain(height, name="hills.tif", east_from=-500, east_to=4500):
    """`height(east, north)` on a 10 m grid in UTM, so that it has to be reprojected."""
    (x0, x1), (y0, y1) = warp.transform(
        "EPSG:4326", "EPSG:32631", *np.transpose([site(east_from, -700), site(east_to, 1700)])[::-1]
    )
    x, y = np.meshgrid(np.arange(x0, x1, 10) + 5, np.arange(y1, y0, -10) - 5)
    lon, lat = map(np.array, warp.transform("EPSG:32631", "EPSG:4326", x.ravel(), y.ravel()))
    heights = height((lon - 5) * DEGREE_M * math.cos(math.radians(52)), (lat - 52) * DEGREE_M)
    grid = {"width": x.shape[1], "height": x.shape[0], "count": 1, "dtype": "float32"}
    where = {"crs": "EPSG:32631", "transform": rasterio.transform.from_origin(x0, y1, 10, 10)}
    with rasterio.open(name, "w", driver="GTiff", nodata=-9999, **grid, **where) as raster:
        raster.write(heights.reshape(x.shape), 1)
    return name


def write_sheet(*points, name="day.csv"):
    ids = ["depot", *(f"S{k}" for k in range(1, len(points)))]
    rows = (
        "{},{:.7f},{:.7f},1,0\n".format(id, *site(*p)) for id, p in zip(ids, points, strict=True)
    )
    Path(name).write_text("id,lat,lon,weight,service\n" + "".join(rows))
    return name


def there_and_back(start, end, wind=None, traffic="none", **reading):
    """The two legs of a ride to one stop."""
    instance = wr.read_instance(write_sheet(start, end), wr.Reading(**reading))
    problem = wr.Problem(instance, wind or wr.Wind(), delays=wr.Delays(traffic=traffic))
    route = wr.simulate(problem, [["S1"]]).routes[0]
    return route.stops[0].leg, route.home_leg
