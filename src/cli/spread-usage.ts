/** The help of `wildfire-pde spread`. */
export const usage = `Usage: wildfire-pde spread --landscape FILE --weather FILE --ignition LON,LAT --until DURATION [options]

Spreads a surface and crown fire over a landscape, by day and night. For example:

  wildfire-pde spread --landscape forest.lcp --weather station.wxs \\
    --ignition -113.03,43.40 --start 2024-07-29T13:00 --until 8h --output fire

The landscape, as GeoTIFF, ASCII grid (with its .prj) or FARSITE .lcp
  --landscape FILE       The fuel, the elevation and any canopy, from the bands of an .lcp or a GeoTIFF.
  --fuel FILE            Anderson's or Scott and Burgan's fuel models. The fire burns on this raster's cells.
                         Or one model for all of --elevation, such as 1 or GR2.
  --elevation FILE       It is reprojected onto them. Without it, the ground is flat.
  --canopy PART=VALUE    A file or a number for the cover (%), height (m), baseHeight (m) or bulkDensity
                         (kg/m³), as in cover=cc.tif. May be repeated. "none" leaves the canopy out.
  --canopy-units PART=UNIT  If a file does not say, as in height=m*10. May be repeated.
  --band MAP=BAND        The number or name of the band of fuel or elevation, as in fuel=4. May be repeated.
  --fuel-models FILE     Custom fuel models, in FARSITE's .fmd.
  --legend FILE          A table from the map's codes to fuel models, or "standard" if they are the US ones.
  --crs SYSTEM           For files that name no known coordinate system: EPSG:32612, a PROJ string or a
                         .prj file. With "none", places are the file's own x,y and north is up.
  --nodata VALUE         A value that marks missing data although the file does not say so, or "none".
  --height-unit UNIT     metre, foot or usSurveyFoot, if the elevation's file does not say.

The weather
  --weather FILE         Hourly CSV, FARSITE's .wxs, .wnd or inputs file, or Cell2Fire's Weather.csv.
  --daily-weather FILE   The .wtr file that goes with a .wnd.
  --start TIME           When the fire starts by that file's clock, as 2024-07-29T13:00. Earlier rows dry or
                         wet the fuel. By default the start that the file gives, or else its first row.
  --utc-offset HOURS     Of that clock, if the file does not say: 0 for UTC. Local standard time by default.
  --station NAME         Which one, if the file has several.
  --station-elevation M  If the file does not say.
  --lapse-rate K_PER_KM  How fast the air cools above the station. 6.5 by default; FARSITE takes 10.
  --rain KIND            "amount" if each row has the rain since the last, or "total" for a running total.
  --units NAME=UNIT      If the file does not say, as in wind=m/s or temperature=F. May be repeated.
  --column NAME=HEADING  If a heading is not recognised, as in wind=Vent. May be repeated.
  --date-order ORDER     dmy, mdy or ymd, if the dates leave it open.
  --encoding NAME        Such as shift_jis, for text that is not in UTF-8, UTF-16 or Windows-1252.

The wind
  --wind KMH,FROM        In place of a file, a steady wind and its bearing from true north: 20,270.
  --wind-grid SPEED,FROM Two rasters of the wind's speed and bearing, as WindNinja writes them. They replace
                         the weather's wind. Repeat it with @ and a duration for later ones: v.asc,a.asc@2h.
  --wind-grid-unit UNIT  Of that speed: km/h, m/s, mph or knots.
  --wind-height HEIGHT   Above the vegetation, as 20ft or 2m. By default as the file says, or else 10m.
  --wind-from DEGREES    The bearing for rows that have none.
  --wind-scale FACTOR    Multiplies the wind.
  --wind-turn DEGREES    Turns it clockwise.
  --terrain-wind         Lets the hills speed it up and turn it aside.
  --wind-limit           Keeps to Rothermel's limit on the wind's effect, as FARSITE does.

The fuel's moisture, in %
  --dead-moisture A,B,C  Of the 1, 10 and 100-hour fuels. By default it follows the weather, the sun and the
                         shade in each cell. Without a weather file it is 6,7,8.
  --live-moisture A,B    Of the herbs and the shrubs. 60,90 by default.
  --foliar-moisture A    Of the crowns. 100 by default.
  --fuel-moistures FILE  FARSITE's .fms, in place of the defaults of the dead and the live fuel.

The fire
  --ignition PLACE       LON,LAT in WGS 84, or a file of points, lines or perimeters: GeoJSON, shapefile, KML
                         or FIRMS's CSV. May be repeated. Add @ and a duration for a later one: spot.kml@2h.
  --radius METRES        Of the fire round a point. One cell by default.
  --until DURATION       How long it burns, as 90min, 8h or 2d.
  --burn-period FROM-TO  When it may spread: each day by the clock, as 10:00-20:00, or after the start, as
                         0h-6h. May be repeated. By default as the weather file says; "none" for all times.
  --barrier FILE         Lines or outlines that it cannot cross, in the formats of --ignition. May be repeated.
  --spotting COUNT       How many firebrands that can start a fire rise from each hectare of intense fire.
  --seed NUMBER          Chooses those firebrands. 0 by default.
  --no-crown-fire        The canopy only shelters and shades.
  --law LAW              Of the surface fire: rothermel (the default), fuel-bed for the PDE of a fuel bed, or
                         the JSON file of a saved model. A PDE also maps its peak temperature (K), the biomass
                         that is left, and the burning time (s).
  --gustiness SHARE      Of the wind, for a PDE: 0.3 by default for fuel-bed, and 0 for a saved model.
  --fire-width METRES    The width that fuel-bed gives the fire. 100 by default.

The results
  --output FOLDER        "output" by default. It gets arrival.tif (s), spread-rate.tif (m/s), flame-length.tif
                         (m), intensity.tif (W/m), fire-type.tif, perimeters.geojson and fire.png.
  --every DURATION       The time between perimeters. By default there are up to twelve.
  --observed FILE        Scores the fire at its end against a perimeter, a raster of 0 and 1, or arrival times.
  --observed-unit UNIT   Of those times: s, min or h.
  --no-picture           Leaves out fire.png.
  --quiet                Shows no progress bar.`;
