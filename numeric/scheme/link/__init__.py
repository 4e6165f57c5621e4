"""The physical link, step by step: channels, pilots, precoder, symbols and receivers. It knows no formula of the paper.

Arrays keep the trial on their last axis, so that small systems vectorise well. On the paper's link, products go
through einsum and the FFT: BLAS's threads would oversubscribe workers, and could change the last bit.
"""

from numeric.scheme.link.alphabets import ALPHABETS
from numeric.scheme.link.downlink import Downlink, add_noise, send_data
from numeric.scheme.link.draws import circular_normals, power
from numeric.scheme.link.levels import Levels, assumed_at_bob, assumed_at_eve, jamming_power, levels_for, noise_variance
from numeric.scheme.link.paths import BOB, EVE, Paths, beam_gains, combiner, draw_paths, informed_snr, jamming_gains
from numeric.scheme.link.receiver import Reception, data_weight, fit_of_data, noise_in_statistic, receive, statistic
from numeric.scheme.link.uplink import Uplink, check_size, form_beams, train
