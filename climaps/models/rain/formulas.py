"""The public formulas of rain, which work out k and α from the frequency and the polarisation."""

import numpy as np

from climaps.arrays import Array, Floats
from climaps.errors import InputError
from climaps.models.diversity.lognormal import LogNormal
from climaps.models.rain import rain_paths, rain_statistics, slant_path, three_parameter, variability
from climaps.models.rain import rain_rate as laws
from climaps.models.rain.rain_paths import RainPath

coefficients = slant_path.coefficients
rain_height = slant_path.rain_height
latitude_rain_height = rain_paths.latitude_rain_height
slant_length = slant_path.slant_length
attenuation_probability = slant_path.attenuation_probability
rice_holmberg_rate = laws.rice_holmberg
three_parameter_attenuation = three_parameter.specific_attenuation


def _path(frequency: Floats, elevation: Floats, tilt: Floats) -> RainPath:
    return RainPath(*coefficients(frequency, elevation, tilt), elevation)


def specific_attenuation(rain_rate: Floats, frequency: Floats, elevation: Floats, tilt: Floats = 45) -> Array:
    """Specific attenuation of rain, from 1 to 1000 GHz.

    Parameters
    ----------
    rain_rate
        Rain rate [mm/h].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].

    Returns
    -------
    float or array
        γ [dB/km].

    References
    ----------
    ITU-R P.838-3 eq. 1.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.specific_attenuation(rain_rate=25, frequency=[12, 20, 30], elevation=35).round(2)
    array([0.99, 2.5 , 4.7 ])
    """
    return _path(frequency, elevation, tilt).gamma(rain_rate)


def p837_exceedance(rain_rate: Floats, monthly_rain: Floats, temperature: Floats, month: Floats) -> Array:
    """Percentage of a month for which a rain rate is exceeded, from its rainfall and temperature.

    Parameters
    ----------
    rain_rate
        1-minute rain rate [mm/h].
    monthly_rain
        Mean rainfall in the month [mm].
    temperature
        Mean surface temperature of the month [K].
    month
        Month of the year, from 1 to 12.

    Returns
    -------
    float or array
        Percentage [%] of the month. At a rate of zero, it is the probability of rain.

    Notes
    -----
    The percentage of the year is the mean of the twelve months, weighted by their days.

    References
    ----------
    ITU-R P.837-7 Annex 1, steps 4 to 8.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.p837_exceedance(rain_rate=[0, 5, 25], monthly_rain=80, temperature=293, month=7).round(3)
    array([3.172, 0.552, 0.042])
    """
    if np.any(np.mod(month, 1)):
        raise InputError("The month must be a whole number from 1 to 12.")
    months = np.unique(month).astype(int).tolist()
    found = [laws.p837_exceedance(rain_rate, laws.rainy_month(one, monthly_rain, temperature)) for one in months]
    return np.select([month == one for one in months], found)


def salonen_baptista_rate(
    percent: Floats, rain_amount: Floats, convective_share: Floats, rainy_periods: Floats
) -> Array:
    """Rain rate exceeded for a percentage of the year, by Salonen and Baptista's model.

    Parameters
    ----------
    percent
        Percentage of the year [%].
    rain_amount
        Mean annual rainfall [mm].
    convective_share
        Fraction of the rainfall that is convective.
    rainy_periods
        Percentage of 6-hour periods with rain [%].

    Returns
    -------
    float or array
        1-minute rain rate [mm/h].

    References
    ----------
    COST 255 §3.2.2.3, with the ERA-40 constants of ITU-R P.837-6.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.salonen_baptista_rate(percent=[1, 0.01], rain_amount=800, convective_share=0.3, rainy_periods=35).round(2)
    array([ 1.83, 44.72])
    """
    probability = laws.rain_probability(rain_amount * (1 - convective_share), rainy_periods)
    return laws.salonen_baptista(percent, rain_amount, probability)


def one_minute_rate(rain_rate: Floats, integration_time: Floats) -> Array:
    """The 1-minute rain rate that is exceeded as often as a rate with a longer integration time.

    Parameters
    ----------
    rain_rate
        Rain rate over the integration time [mm/h].
    integration_time
        Integration time of the gauge: 300, 600, 1200, 1800 or 3600 [s].

    Returns
    -------
    float or array
        1-minute rain rate [mm/h].

    Notes
    -----
    The coefficients are recalled.

    References
    ----------
    ITU-R P.837-5 Annex 3; for an hour, Emiliani, Luini and Capsoni, 2008.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.one_minute_rate(rain_rate=20, integration_time=[600, 3600]).round(1)
    array([23.9, 33.1])
    """
    times = list(laws.INTEGRATION_FITS)
    if not np.isin(integration_time, times).all():
        raise InputError(f"The integration_time must be one of {', '.join(map(str, times))} s.")
    return np.select(
        [integration_time == time for time in times], [laws.to_one_minute(rain_rate, time) for time in times]
    )


def p618(
    rain_rate_001: Floats,
    percent: Floats,
    frequency: Floats,
    elevation: Floats,
    depth: Floats,
    lat: Floats,
    tilt: Floats = 45,
) -> Array:
    """Rain attenuation on a slant path, by the ITU-R method.

    Parameters
    ----------
    rain_rate_001
        1-minute rain rate that is exceeded for 0.01 % of the year [mm/h].
    percent
        Percentage of the year [%].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    depth
        The rain height less the station's altitude [km].
    lat
        Latitude of the station [degrees].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].

    Returns
    -------
    float or array
        Rain attenuation [dB] exceeded for `percent` of the year.

    Notes
    -----
    It holds up to 55 GHz and from 0.001 % to 5 %. With the depth below `latitude_rain_height`, it is the method of
    P.618-6.

    References
    ----------
    ITU-R P.618-13 §2.2.1.1, unchanged in P.618-14.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.p618(rain_rate_001=42, percent=0.1, frequency=[12, 20, 30], elevation=35, depth=3, lat=45).round(2)
    array([ 2.19,  6.47, 13.29])
    """
    gamma = specific_attenuation(rain_rate_001, frequency, elevation, tilt)
    reference = slant_path.p618_reference(gamma, depth, frequency, elevation, lat)
    return slant_path.p618_curve(reference, elevation, lat).exceeded(percent)


def p618_5(
    rain_rate_001: Floats, percent: Floats, frequency: Floats, elevation: Floats, depth: Floats, tilt: Floats = 45
) -> Array:
    """Rain attenuation by the method of P.618-5, up to 30 GHz and from 0.001 % to 1 %.

    Parameters
    ----------
    rain_rate_001
        1-minute rain rate that is exceeded for 0.01 % of the year [mm/h].
    percent
        Percentage of the year [%].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    depth
        The rain height less the station's altitude [km].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].

    Returns
    -------
    float or array
        Rain attenuation [dB] exceeded for `percent` of the year.

    References
    ----------
    COST 255 §2.2.1.9.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.p618_5(rain_rate_001=42, percent=0.1, frequency=[12, 20, 30], elevation=35, depth=3).round(2)
    array([ 2.91,  6.9 , 12.38])
    """
    return rain_paths.p618_5(rain_rate_001, percent, depth, _path(frequency, elevation, tilt))


def australian(
    rain_rate: Floats,
    frequency: Floats,
    elevation: Floats,
    depth: Floats,
    tilt: Floats = 45,
    vertical_factor: Floats = 1,
) -> Array:
    """Rain attenuation by Flavin's Australian model, without its gas term, from 5 to 60 GHz.

    Parameters
    ----------
    rain_rate
        1-minute rain rate that is exceeded for the percentage of time of interest [mm/h].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    depth
        The rain height less the station's altitude [km].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].
    vertical_factor
        The vertical path reduction factor rv of eq. 2.2-16; 1 is no reduction.

    Returns
    -------
    float or array
        Rain attenuation [dB] that is exceeded as often as `rain_rate`.

    Notes
    -----
    It is reconstructed: the model's own vertical reduction factor could not be confirmed, so it is an argument.

    References
    ----------
    COST 255 §2.2.1.2.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.australian(rain_rate=25, frequency=[12, 20, 30], elevation=35, depth=3).round(2)
    array([ 4.36, 11.06, 20.77])
    """
    return rain_paths.australian(rain_rate, depth, vertical_factor, _path(frequency, elevation, tilt))


def brazil(
    rain_rate: Floats, percent: Floats, frequency: Floats, elevation: Floats, altitude: Floats, tilt: Floats = 45
) -> Array:
    """Rain attenuation by the Brazilian model, which has its own rain height.

    Parameters
    ----------
    rain_rate
        1-minute rain rate that is exceeded for `percent` [mm/h].
    percent
        Percentage of the year [%].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    altitude
        Height of the station above sea level [km].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].

    Returns
    -------
    float or array
        Rain attenuation [dB] exceeded for `percent` of the year.

    References
    ----------
    COST 255 §2.2.1.3.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.brazil(rain_rate=12, percent=0.1, frequency=[12, 20, 30], elevation=35, altitude=0.1).round(2)
    array([ 2.46,  6.87, 13.77])
    """
    return rain_paths.brazil(rain_rate, percent, altitude, _path(frequency, elevation, tilt))


def bryant(rain_rate: Floats, frequency: Floats, elevation: Floats, altitude: Floats, tilt: Floats = 45) -> Array:
    """Rain attenuation by Bryant's model, which has its own rain height.

    Parameters
    ----------
    rain_rate
        1-minute rain rate that is exceeded for the percentage of time of interest [mm/h].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    altitude
        Height of the station above sea level [km].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].

    Returns
    -------
    float or array
        Rain attenuation [dB] that is exceeded as often as `rain_rate`.

    Notes
    -----
    It is reconstructed: the factor ξ is recalled.

    References
    ----------
    COST 255 §2.2.1.4.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.bryant(rain_rate=25, frequency=[12, 20, 30], elevation=35, altitude=0.1).round(2)
    array([ 5.33, 13.54, 25.44])
    """
    return rain_paths.bryant(rain_rate, altitude, _path(frequency, elevation, tilt))


def crane_global(
    rain_rate: Floats, frequency: Floats, elevation: Floats, rain_height: Floats, altitude: Floats, tilt: Floats = 45
) -> Array:
    """Rain attenuation by Crane's global model.

    Parameters
    ----------
    rain_rate
        1-minute rain rate that is exceeded for the percentage of time of interest [mm/h].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    rain_height
        Height of the top of the rain above sea level [km].
    altitude
        Height of the station above sea level [km].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].

    Returns
    -------
    float or array
        Rain attenuation [dB] that is exceeded as often as `rain_rate`.

    Notes
    -----
    The result is NaN if the path in rain covers more than 22.5 km of ground. The model then needs the whole curve of
    the rain rate, which `climaps.evaluate` has.

    References
    ----------
    COST 255 §2.2.1.5.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.crane_global(rain_rate=25, frequency=[12, 20, 30], elevation=35, rain_height=3.2, altitude=0.1).round(2)
    array([ 5.78, 14.53, 27.12])
    """
    slant, ground = rain_paths.crane_lengths(rain_height, altitude, elevation)
    fade = rain_paths.crane_global(rain_rate, slant, ground, _path(frequency, elevation, tilt))
    return np.where(ground > rain_paths.CRANE_LONGEST, np.nan, fade)


def garcia(
    rain_rate: Floats, frequency: Floats, elevation: Floats, altitude: Floats, lat: Floats, tilt: Floats = 45
) -> Array:
    """Rain attenuation by García's model, with its world-wide coefficients, from 8° to 90°.

    Parameters
    ----------
    rain_rate
        1-minute rain rate that is exceeded for the percentage of time of interest [mm/h].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    altitude
        Height of the station above sea level [km].
    lat
        Latitude of the station [degrees].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].

    Returns
    -------
    float or array
        Rain attenuation [dB] that is exceeded as often as `rain_rate`.

    Notes
    -----
    It is reconstructed: the rain height beyond 36° of latitude is recalled.

    References
    ----------
    COST 255 §2.2.1.8.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.garcia(rain_rate=25, frequency=[12, 20, 30], elevation=35, altitude=0.1, lat=45).round(2)
    array([ 4.67, 11.85, 22.27])
    """
    return rain_paths.garcia(rain_rate, altitude, lat, _path(frequency, elevation, tilt))


def karasawa(
    rain_rate_001: Floats,
    rain_rate_01: Floats,
    percent: Floats,
    frequency: Floats,
    elevation: Floats,
    rain_height: Floats,
    altitude: Floats,
    lat: Floats,
    tilt: Floats = 45,
) -> Array:
    """Rain attenuation by Karasawa's model, from 0.001 % to 1 %.

    Parameters
    ----------
    rain_rate_001
        1-minute rain rate that is exceeded for 0.01 % of the year [mm/h].
    rain_rate_01
        1-minute rain rate that is exceeded for 0.1 % of the year [mm/h].
    percent
        Percentage of the year [%].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    rain_height
        Height of the top of the rain above sea level [km].
    altitude
        Height of the station above sea level [km].
    lat
        Latitude of the station [degrees].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].

    Returns
    -------
    float or array
        Rain attenuation [dB] exceeded for `percent` of the year.

    Notes
    -----
    It is reconstructed: the curve through 0.01 % and 0.1 % is recalled.

    References
    ----------
    COST 255 §2.2.1.11.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.karasawa(
    ...     rain_rate_001=42, rain_rate_01=12, percent=0.1, frequency=[12, 20, 30], elevation=35, rain_height=3.2,
    ...     altitude=0.1, lat=45
    ... ).round(2)
    array([ 2.73,  6.47, 11.61])
    """
    depth = rain_paths.karasawa_depth(rain_height, altitude, lat)
    return rain_paths.karasawa(rain_rate_001, rain_rate_01, percent, depth, _path(frequency, elevation, tilt))


def sam(
    rain_rate: Floats,
    frequency: Floats,
    elevation: Floats,
    zero_isotherm_height: Floats,
    altitude: Floats,
    tilt: Floats = 45,
) -> Array:
    """Rain attenuation by Stutzman and Dishman's simple attenuation model.

    Parameters
    ----------
    rain_rate
        1-minute rain rate that is exceeded for the percentage of time of interest [mm/h].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    zero_isotherm_height
        Mean height of the 0 °C isotherm above sea level [km].
    altitude
        Height of the station above sea level [km].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].

    Returns
    -------
    float or array
        Rain attenuation [dB] that is exceeded as often as `rain_rate`.

    References
    ----------
    COST 255 §2.2.1.15.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.sam(rain_rate=25, frequency=[12, 20, 30], elevation=35, zero_isotherm_height=3.3, altitude=0.1).round(2)
    array([ 5.13, 13.29, 25.32])
    """
    return rain_paths.sam(rain_rate, zero_isotherm_height, altitude, _path(frequency, elevation, tilt))


def svjatogor(rain_rate: Floats, frequency: Floats, elevation: Floats, altitude: Floats, tilt: Floats = 45) -> Array:
    """Rain attenuation by Svjatogor's model, which has its own rain height.

    Parameters
    ----------
    rain_rate
        1-minute rain rate that is exceeded for the percentage of time of interest [mm/h].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    altitude
        Height of the station above sea level [km].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].

    Returns
    -------
    float or array
        Rain attenuation [dB] that is exceeded as often as `rain_rate`.

    Notes
    -----
    It is reconstructed: the rain height is recalled.

    References
    ----------
    COST 255 §2.2.1.16.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.svjatogor(rain_rate=25, frequency=[12, 20, 30], elevation=35, altitude=0.1).round(2)
    array([ 4.33, 10.99, 20.65])
    """
    return rain_paths.svjatogor(rain_rate, altitude, _path(frequency, elevation, tilt))


def matricciani(
    median_rate: Floats,
    sigma: Floats,
    rain_probability: Floats,
    percent: Floats,
    frequency: Floats,
    elevation: Floats,
    depth: Floats,
    tilt: Floats = 45,
    cell_size: Floats = 5,
) -> Array:
    """Attenuation by rain and its melting layer, by Matricciani's model, for a log-normal rain rate.

    Parameters
    ----------
    median_rate
        Median rain rate while it rains [mm/h].
    sigma
        Standard deviation of the natural logarithm of the rain rate while it rains.
    rain_probability
        Percentage of time with rain at the station [%].
    percent
        Percentage of the year [%].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    depth
        The rain height less the station's altitude [km].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].
    cell_size
        Distance over which the correlation of ln R falls by a factor e [km].

    Returns
    -------
    float or array
        Rain attenuation [dB] exceeded for `percent` of the year.

    Notes
    -----
    It is reconstructed: the spatial correlation is Grémont and Filip's, and the melting layer is the top 0.4 km of
    `depth`.

    References
    ----------
    COST 255 §2.2.1.13.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.matricciani(
    ...     median_rate=1.2, sigma=1.2, rain_probability=6, percent=0.1, frequency=[12, 20, 30], elevation=35, depth=3
    ... ).round(2)
    array([ 3.53,  8.97, 16.96])
    """
    rate = LogNormal(rain_probability, np.log(median_rate), sigma)
    return rain_statistics.matricciani(rate, depth, cell_size, _path(frequency, elevation, tilt)).exceeded(percent)


def misme_waldteufel(
    median_rate: Floats,
    sigma: Floats,
    rain_probability: Floats,
    percent: Floats,
    frequency: Floats,
    elevation: Floats,
    rain_height: Floats,
    altitude: Floats,
    tilt: Floats = 45,
) -> Array:
    """Rain attenuation by Misme and Waldteufel's cells, in Fiser's form, for a log-normal rain rate.

    Parameters
    ----------
    median_rate
        Median rain rate while it rains [mm/h].
    sigma
        Standard deviation of the natural logarithm of the rain rate while it rains.
    rain_probability
        Percentage of time with rain at the station [%].
    percent
        Percentage of the year [%].
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    rain_height
        Height of the top of the rain above sea level [km].
    altitude
        Height of the station above sea level [km].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].

    Returns
    -------
    float or array
        Rain attenuation [dB] exceeded for `percent` of the year.

    Notes
    -----
    It holds from 0.001 % to 0.1 %. It is reconstructed: the model's own rain height could not be confirmed, so it is an
    argument.

    References
    ----------
    COST 255 §2.2.1.14.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.misme_waldteufel(
    ...     median_rate=1.2, sigma=1.2, rain_probability=6, percent=0.1, frequency=[12, 20, 30], elevation=35,
    ...     rain_height=5, altitude=0.1
    ... ).round(2)
    array([ 3.29,  8.7 , 16.9 ])
    """
    # The root finder picks out the elements that have not settled, so every array needs the full shape.
    percent, *law, k, alpha, elevation, rain_height = np.broadcast_arrays(
        percent, rain_probability, np.log(median_rate), sigma, *_path(frequency, elevation, tilt), rain_height
    )
    return rain_statistics.misme_waldteufel(
        LogNormal(*law), percent, rain_height, altitude, RainPath(k, alpha, elevation)
    )


def yearly_variability(percent: Floats, climatic_ratio: Floats) -> Array:
    """Scatter between years of the time for which a rain rate or a rain attenuation is exceeded, from 0.01 to 2 %.

    Parameters
    ----------
    percent
        Percentage of time for which the level is exceeded in the long term [%].
    climatic_ratio
        Standard deviation of the yearly rainfall over its mean.

    Returns
    -------
    float or array
        σ [%]: the standard deviation of the percentage in single years.

    References
    ----------
    ITU-R P.678-3 Annex 2, eq. 1 to 6.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.yearly_variability(percent=[0.01, 1], climatic_ratio=0.15).round(4)
    array([0.005, 0.236])
    """
    return variability.yearly_deviation(percent, climatic_ratio, variability.estimation_deviation(percent))


def exceedance_risk(percent: Floats, yearly_percent: Floats, climatic_ratio: Floats) -> Array:
    """Risk that rain exceeds a level for longer in one year than was planned, from 0.01 to 2 %.

    Parameters
    ----------
    percent
        Percentage of time for which the level is exceeded in the long term [%].
    yearly_percent
        Percentage of time that a single year should not exceed [%].
    climatic_ratio
        Standard deviation of the yearly rainfall over its mean.

    Returns
    -------
    float or array
        Share of years that are worse than the yearly percentage [%].

    References
    ----------
    ITU-R P.678-3 Annex 3, eq. 8.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.exceedance_risk(percent=0.1, yearly_percent=[0.1, 0.13], climatic_ratio=0.15).round(1)
    array([50. , 16.1])
    """
    return variability.risk(percent, yearly_percent, yearly_variability(percent, climatic_ratio))
