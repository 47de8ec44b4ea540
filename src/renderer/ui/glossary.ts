const COLOURATION = 'Colouration, or σ, is the standard deviation of the intended ear’s level over the band.'

/** What the figures that several screens show mean, by their label. It is the help of those that have none of their own. */
export const GLOSSARY: Readonly<Partial<Record<string, string>>> = {
  Seated: 'Effective separation for a person in the seat. It is a model of a listener who moves a little.',
  'Plain stereo': 'The seated separation with no filters.',
  'Measured head':
    'Effective separation at the head that was measured. On design data it is a ceiling, not a result.',
  Effective: 'Effective separation is taken from the mean crosstalk of all third octaves.',
  'No filters': 'The effective separation of plain stereo: what the head’s shadow gives for free.',
  'Weakest band': 'The separation in the worst third octave, at the worse input.',
  β: 'Separation as the papers give it: a mean of decibels, which deep nulls raise. It is no guide to what a listener gets.',
  Colouration: COLOURATION,
  σ: COLOURATION,
  Boost:
    'The peak gain of all loudspeakers together, when the result is as loud as plain stereo. A design limits it.',
  Headroom:
    'The attenuation that keeps full-scale input from clipping. Boost, which a design limits, is the gain of all loudspeakers together at equal loudness.',
  Latency: 'The delay up to the filters’ main peak.',
  Taps: 'The length of each filter.',
}
