# SPDX-License-Identifier: GPL-3.0-or-later
"""A first look: the paper's code and channel, with the usual alpha and the optimum one."""
import os

from gnuradio import analog, blocks, digital, gr

from .. import _mcla
from ..flowgraphs import run_while
from ..simulator.plots import plot_error_rates
from ..simulator.results import save_results
from ..simulator.sweep import Goal, simulate
from .bench import CODE, Frames, best_times
from .display import error_table, format_table, live, live_sweep

EBN0_DB = 4.2
FRAMES = 2000
METHODS = ("mean", "mcla")


def _run_flowgraph(code: _mcla.ldpc_code, law: _mcla.fading) -> None:
    sigma = _mcla.sigma_from_ebn0(EBN0_DB, code.rate)
    graph = gr.top_block()
    bits = blocks.head(gr.sizeof_char, FRAMES * code.k)
    channel = _mcla.fading_channel_ff(law, sigma)
    graph.connect(analog.random_uniform_source_b(0, 2, 1), bits, _mcla.ldpc_encoder_bb(code),
                  digital.chunks_to_symbols_bf([-1, 1]), channel)
    branches = []
    for method in METHODS:
        llr = _mcla.linear_llr_ff(_mcla.alpha_rule.named(method, law, sigma))
        counter = _mcla.error_counter(code)
        graph.connect(bits, (counter, 0))
        graph.connect(channel, llr, _mcla.ldpc_decoder_fb(code), (counter, 1))
        branches.append((method, llr, counter))

    print(f"Flowgraph at {EBN0_DB} dB: random bits, encoder, Rayleigh channel, linear LLR, decoder")
    with live() as show:
        run_while(graph, lambda: show(lambda: f"{counter.frames()} of {FRAMES} frames",
                                      counter.frames() / FRAMES))
    print(format_table([("llr", "alpha", "frames", "frame errors", "FER", "BER"), *(
        (method, f"{llr.alpha():.2f}", counter.frames(), counter.frame_errors(),
         f"{counter.frame_errors() / FRAMES:.2e}", f"{counter.bit_errors() / FRAMES / code.k:.2e}")
        for method, llr, counter in branches)]))


def run_demo(folder: str) -> None:
    os.makedirs(folder, exist_ok=True)
    code, law = _mcla.ldpc_code(CODE), _mcla.fading("rayleigh")
    print(f"{CODE} on Rayleigh fading. mean takes alpha from E[r]; mcla is the optimum alpha.\n")
    _run_flowgraph(code, law)

    print("\nSimulator")
    goal = Goal(5000, 50)
    with live_sweep(goal) as progress:
        points = simulate(code, [3.8, 4.0, 4.2, 4.4, 4.6], METHODS, law, goal.frames,
                          goal.frame_errors, progress=progress)
    print(error_table(points))
    save_results(os.path.join(folder, "demo.csv"), points)
    plot_error_rates(points, plot := os.path.join(folder, "demo.png"))

    decoder, frames = _mcla.ldpc_decoder(code), Frames(code, 1024)
    seconds, = best_times(3, lambda: decoder.decode(frames.llrs))
    print(f"\nDecoder: {frames.llrs.size / seconds / 1e6:.0f} coded Mbit/s on one core at 4.6 dB, "
          f"with {decoder.instruction_set}\nPlot: {plot}")
