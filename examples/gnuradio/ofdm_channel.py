#!/usr/bin/python3
"""A shared radio channel for offnet: an OFDM modem with noise, in GNU Radio.

A frame that enters by any port is modulated, passes the noise channel, is
demodulated, and leaves by every port, its sender's included. A frame whose
CRC fails is lost. The waveform is GNU Radio's own OFDM and not the LTE
sidelink's: put your PHY and radio in place of Modem.

    ./ofdm_channel.py --udp 52001 --udp 52002 --pubsub 52003,52004
"""

import argparse
import os
import signal
import sys

# A whole frame must fit between two blocks. With GNU Radio's usual 32 KiB, one
# of 700 octets stops the modem for good. This is read when it is imported.
os.environ["GR_CONF_DEFAULT_BUFFER_SIZE"] = str(1 << 20)

import pmt
from gnuradio import blocks, channels, digital, gr, network, pdu, zeromq

HOST = "127.0.0.1"
LENGTH = "packet_len"  # the tag that marks a frame in a stream
# The modem's header has 12 bits for the length, which includes a 4-octet CRC.
LONGEST_FRAME = 4091
LONGEST_DATAGRAM = 65535


class Gate(gr.basic_block):
    """Passes the PDUs that the modem can carry, and tells of the others."""

    def __init__(self):
        super().__init__("gate", None, None)
        self.message_port_register_in(pmt.intern("in"))
        self.message_port_register_out(pmt.intern("out"))
        self.set_msg_handler(pmt.intern("in"), self.take)

    def take(self, message):
        size = pmt.length(pmt.cdr(message))
        if 0 < size <= LONGEST_FRAME:
            self.message_port_pub(pmt.intern("out"), message)
        else:
            print(f"dropped a frame of {size} octets: keep sdr.block-size within {LONGEST_FRAME}", file=sys.stderr)


class Modem(gr.hier_block2):
    """Takes PDUs at the port "in" and gives those that survive at "out"."""

    def __init__(self, noise):
        nothing = gr.io_signature(0, 0, 0)
        super().__init__("modem", nothing, nothing)
        self.message_port_register_hier_in("in")
        self.message_port_register_hier_out("out")

        ofdm = dict(fft_len=64, cp_len=16, packet_length_tag_key=LENGTH, bps_payload=2)
        to_stream = pdu.pdu_to_tagged_stream(gr.types.byte_t, LENGTH)
        to_pdu = pdu.tagged_stream_to_pdu(gr.types.byte_t, LENGTH)
        self.gate = Gate()  # a block in Python lives only while Python refers to it
        self.msg_connect(self, "in", self.gate, "in")
        self.msg_connect(self.gate, "out", to_stream, "pdus")
        self.connect(
            to_stream,
            digital.ofdm_tx(**ofdm),
            # Silence around each burst, by which the receiver finds it.
            digital.burst_shaper_cc([], 200, 2000, False, LENGTH),
            blocks.tag_gate(gr.sizeof_gr_complex),  # no tag crosses the air
            blocks.multiply_const_cc(0.05),
            channels.channel_model(noise_voltage=noise),
            digital.ofdm_rx(**ofdm),
            to_pdu,
        )
        self.msg_connect(to_pdu, "pdus", self, "out")


def ports(args):
    """Yields each port's source and sink, as a block and its message port."""
    for port in args.udp:
        socket = network.socket_pdu("UDP_SERVER", HOST, str(port), LONGEST_DATAGRAM)
        yield (socket, "pdus"), (socket, "pdus")
    for pairs, source, sink in (
        (args.pubsub, zeromq.sub_msg_source, zeromq.pub_msg_sink),
        (args.pushpull, zeromq.pull_msg_source, zeromq.push_msg_sink),
    ):
        for tx, rx in pairs:
            yield (
                (source(f"tcp://{HOST}:{tx}", bind=True), "out"),
                (sink(f"tcp://{HOST}:{rx}", bind=True), "in"),
            )


def port_pair(text):
    tx, rx = text.split(",")
    return int(tx), int(rx)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    many = dict(action="append", default=[])
    parser.add_argument("--udp", type=int, metavar="PORT", help="serve one offnet at udp://", **many)
    parser.add_argument("--pubsub", type=port_pair, metavar="TX,RX", help="serve any number at zmq+pubsub://", **many)
    parser.add_argument("--pushpull", type=port_pair, metavar="TX,RX", help="serve one at zmq+pushpull://", **many)
    parser.add_argument("--noise", type=float, default=0.005, metavar="VOLTAGE", help="default %(default)s")
    args = parser.parse_args()
    if not (args.udp or args.pubsub or args.pushpull):
        parser.error("name at least one port")

    # Ctrl-C ends the process outright: GNU Radio 3.10 hangs in stopping this graph.
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    graph, modem = gr.top_block("ofdm_channel"), Modem(args.noise)
    try:
        ends = list(ports(args))
    except RuntimeError as error:
        sys.exit(f"cannot open a port ({error}): is another flowgraph running, or a port named twice?")
    for source, sink in ends:
        graph.msg_connect(source, (modem, "in"))
        graph.msg_connect((modem, "out"), sink)
    graph.start()
    print("ready", flush=True)
    graph.wait()


if __name__ == "__main__":
    main()
