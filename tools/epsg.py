"""Prints what PROJ knows of each system of EPSG and of ESRI, as JSON, for epsg.js. It needs GDAL's Python bindings."""
import json
import os
import sqlite3
import sys

from osgeo import gdal, osr

gdal.PushErrorHandler('CPLQuietErrorHandler')
paths = [os.path.join(folder, 'proj.db') for folder in osr.GetPROJSearchPaths()]
database = sqlite3.connect(next(filter(os.path.exists, paths)))


def system(code):
    made = osr.SpatialReference()
    made.SetFromUserInput(f"{'EPSG' if code < 32767 else 'ESRI'}:{code}")
    made.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return made


def shifts(code):
    """The datum's Helmert transformations to WGS 84, in m, seconds of arc and parts per million."""
    rows = database.execute(
        """select method_code, tx, ty, tz, rx, ry, rz, rotation_uom_code, scale_difference, scale_difference_uom_code
        from helmert_transformation where auth_name = 'EPSG' and not deprecated and target_crs_code in (4326, 4258)
        and source_crs_code = ? and translation_uom_code = 9001 and method_code in (9603, 9606, 9607)""",
        (code,),
    )
    for method, x, y, z, rx, ry, rz, angle, scale, ratio in rows:
        if method == 9603:
            yield [x, y, z]
        elif angle in (9104, 9109) and ratio == 9202:
            factor = (1 if angle == 9104 else 0.206264806247) * (1 if method == 9606 else -1)
            yield [x, y, z, *(round(factor * turn, 6) for turn in (rx, ry, rz)), scale]


def describe(info):
    code = int(info.code)
    own = system(code)
    conversion, stated = database.execute(
        "select conversion_code, geodetic_crs_code from projected_crs where auth_name = ? and code = ?", (info.auth_name, code)
    ).fetchone() or (None, None)
    # GDAL leaves the code of the base out of some of ESRI's systems.
    base = int(own.GetAuthorityCode('GEOGCS') or stated)
    east = info.east_lon_degree + (360 if info.east_lon_degree < info.west_lon_degree else 0)
    lon = (0.4 * info.west_lon_degree + 0.6 * east + 180) % 360 - 180
    lat = 0.4 * info.south_lat_degree + 0.6 * info.north_lat_degree
    into = lambda target: osr.CoordinateTransformation(system(4326), target).TransformPoint(lon, lat)[:2]
    esri = osr.SpatialReference(own.ExportToWkt())
    esri.MorphToESRI()
    geographic = system(base)
    return {
        'code': code,
        'base': base,
        'conversion': conversion if info.auth_name == 'EPSG' else None,
        'proj': own.ExportToProj4(),
        'metres': own.GetLinearUnits(),
        'degrees': round(geographic.GetAngularUnits() / 0.017453292519943295, 9),
        'ellipsoid': [own.GetSemiMajor(), round(own.GetInvFlattening(), 9)],
        'names': [own.GetAttrValue('DATUM'), esri.GetAttrValue('DATUM')],
        'shifts': list(shifts(base)),
        'wgs84': [lon, lat],
        'onDatum': into(geographic),
        'projected': into(own),
    }


systems = []
for info in (*osr.GetCRSInfoListFromDatabase('EPSG'), *osr.GetCRSInfoListFromDatabase('ESRI')):
    # ESRI's own codes lie above EPSG's, so a number says whose it is.
    isOwn = (int(info.code) < 32767) == (info.auth_name == 'EPSG')
    if info.type in (osr.OSR_CRS_TYPE_PROJECTED, osr.OSR_CRS_TYPE_GEOGRAPHIC_2D) and isOwn:
        try:
            systems.append(json.loads(json.dumps(describe(info), allow_nan=False)))
        except Exception:
            pass  # It has no PROJ string, or no way to WGS 84.
version = database.execute("select value from metadata where key = 'EPSG.VERSION'").fetchone()[0]
compounds = database.execute(
    """select code, horiz_crs_code, vertical_crs_code from compound_crs where auth_name = 'EPSG'
    union select solid.code, flat.code, 0 from geodetic_crs solid join geodetic_crs flat using (auth_name, datum_code, name)
    where auth_name = 'EPSG' and solid.type = 'geographic 3D' and flat.type = 'geographic 2D' and not flat.deprecated"""
).fetchall()
json.dump({'version': version, 'systems': systems, 'compounds': compounds}, sys.stdout)
