// A PE's I/O port: the handshake, and the buffers between 32-bit words and the link's beats.
// Words and the address go out with their low bits first. The steps are those of the manual.
module cw_io_port #(
    parameter WIDTH       = 8,
    parameter HALF_DUPLEX = 0,
    parameter AVOIDANCE   = 1
) (
    input  wire             clock,
    input  wire             reset,
    // The link, in each direction.
    output reg              out_req,
    output wire             out_val,
    output wire [WIDTH-1:0] out_data,
    input  wire             out_ack,
    input  wire             in_req,
    input  wire             in_val,
    input  wire [WIDTH-1:0] in_data,
    output wire             in_ack,
    // DMA controller, sending.
    input  wire             tx_queued,
    input  wire             tx_active,
    input  wire             tx_start,
    input  wire [      7:0] tx_address,
    input  wire [     31:0] tx_to,
    input  wire [     23:0] tx_words,
    input  wire [      7:0] tx_id,
    input  wire             loaded,
    input  wire [     31:0] load_word,
    output wire             tx_hold,
    output wire             tx_word_taken,
    output wire             tx_done,
    // DMA controller, receiving.
    output wire             rx_start,
    output reg              rx_word_ready,
    output reg  [     31:0] rx_buffer,
    output wire             rx_done,
    output wire             rx_busy
);
  localparam BEATS = 32 / WIDTH;
  localparam BEAT_BITS = BEATS > 1 ? $clog2(BEATS) : 1;

  localparam [2:0] TX_IDLE = 0, REQUEST = 1, AWAIT_ACK = 2, SEND_TO = 3, SEND_COUNT = 4,
                   SEND_DATA = 5, RELEASE = 6;
  localparam [2:0] LISTEN = 0, TELL_DMAC = 1, ACKNOWLEDGE = 2, RECEIVE = 3, LAST_STORE = 4, FLAG = 5;

  reg [2:0] tx_state, rx_state;

  // ---- Sharing a half-duplex port

  // With avoidance, a send first gets its request out, and is then suspended for any receive.
  wire send_goes_first = AVOIDANCE ? tx_queued && !out_req : tx_active;
  wire accepts = rx_state == LISTEN && in_req && !(HALF_DUPLEX && send_goes_first);

  assign rx_busy = rx_state != LISTEN;
  assign tx_hold = HALF_DUPLEX && (accepts || rx_busy);

  // ---- Sending

  reg [31:0] tx_buffer, tx_shifter;
  reg [BEAT_BITS-1:0] tx_beat;
  reg [23:0] words_left;

  wire [31:0] next_word = loaded ? load_word : tx_buffer;
  wire [31:0] outgoing = !out_val || tx_beat != 0 ? tx_shifter
                       : tx_state == SEND_TO ? tx_to
                       : tx_state == SEND_COUNT ? {tx_id, tx_words} : next_word;

  assign out_val       = tx_state == SEND_TO || tx_state == SEND_COUNT || tx_state == SEND_DATA;
  assign out_data      = outgoing[WIDTH-1:0];
  assign tx_word_taken = tx_state == SEND_DATA && tx_beat == 0;
  assign tx_done       = tx_state == RELEASE;

  always @(posedge clock) begin
    if (loaded) tx_buffer <= load_word;
    if (out_req || out_val) tx_shifter <= outgoing >> WIDTH;
    if (reset) {tx_state, tx_beat, out_req, tx_shifter} <= 0;
    else if (tx_hold) tx_state <= TX_IDLE;
    else
      case (tx_state)
        TX_IDLE: if (tx_start) tx_state <= REQUEST;
        REQUEST: begin
          // `req` stays high through a suspension, and the switch still has the address.
          if (!out_req) tx_shifter <= {24'b0, tx_address};
          out_req    <= 1;
          words_left <= tx_words;
          tx_state   <= AWAIT_ACK;
        end
        AWAIT_ACK: if (out_ack) {out_req, tx_state} <= {1'b0, SEND_TO};
        RELEASE: tx_state <= TX_IDLE;
        default:
          if (tx_beat != BEATS - 1) tx_beat <= tx_beat + 1'b1;
          else begin
            tx_beat <= 0;
            if (tx_state == SEND_TO) tx_state <= SEND_COUNT;
            else if (words_left == 0) tx_state <= RELEASE;
            else {tx_state, words_left} <= {SEND_DATA, words_left - 1'b1};
          end
      endcase
  end

  // ---- Receiving

  reg [31:0] rx_shifter;
  reg [BEAT_BITS-1:0] rx_beat;
  reg shifter_is_full;

  assign rx_start = rx_state == TELL_DMAC;
  assign in_ack   = rx_state == ACKNOWLEDGE;
  assign rx_done  = rx_state == FLAG;

  always @(posedge clock) begin
    if (in_val) begin
      rx_shifter <= {in_data, rx_shifter} >> WIDTH;
      rx_beat    <= rx_beat == BEATS - 1 ? 0 : rx_beat + 1'b1;
    end
    {rx_word_ready, shifter_is_full} <= {shifter_is_full, in_val && rx_beat == BEATS - 1};
    if (shifter_is_full) rx_buffer <= rx_shifter;
    case (rx_state)
      LISTEN:      if (accepts) rx_state <= TELL_DMAC;
      TELL_DMAC:   rx_state <= ACKNOWLEDGE;
      ACKNOWLEDGE: if (in_val) rx_state <= RECEIVE;
      RECEIVE:     if (!in_val) rx_state <= LAST_STORE;
      LAST_STORE:  rx_state <= FLAG;
      default:     rx_state <= LISTEN;
    endcase
    if (reset) {rx_state, rx_beat, shifter_is_full, rx_word_ready} <= 0;
  end
endmodule
