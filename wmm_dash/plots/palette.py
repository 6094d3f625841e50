"""The colours of every plot and figure."""

import numpy as np

#: The one scale for opinions, blue through violet to orange. Its hues stay apart for colour-blind
#: viewers, and its lightness suits a light and a dark page. `assets/styles/page.css` repeats the three stops.
_STOPS = np.array([(0x1F, 0x77, 0xD0), (0xA4, 0x94, 0xBC), (0xF0, 0x86, 0x14)])
OPINION_COLOURS = [
    "#" + "".join(f"{round(np.interp(x, [0, 0.5, 1], channel)):02x}" for channel in _STOPS.T)
    for x in np.linspace(0, 1, 65)
]
NEUTRAL = "#7d8799"
HIGHLIGHT = "#0f9d74"
