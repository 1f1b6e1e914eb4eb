// A PE's DMA controller: the send queue, the ID table, and the words between memory and the port.
module cw_dmac #(
    parameter [31:0] DATA_BASE   = 32'h10000000,
    parameter        DATA_WORDS  = 1024,
    parameter        QUEUE_DEPTH = 8,
    parameter        THIRD_PORT  = 0,
    parameter        PE_COUNT    = 2,
    // The network address of each PE, a byte each, with that of PE 0 lowest.
    parameter [8*PE_COUNT-1:0] ADDRESSES = 16'h0100
) (
    input  wire        clock,
    input  wire        reset,
    input  wire [ 7:0] pe_id,
    // Core.
    output wire        queue_full,
    output wire        queue_empty,
    input  wire        send_reserve,
    input  wire        send_write,
    input  wire [31:0] send_pe, send_from, send_to, send_words, send_id,
    input  wire [ 7:0] flag_id,
    output wire        flag_is_set,
    input  wire        flag_clear,
    // Data memory.
    output reg  [29:0] load_index,
    output reg         loaded,  // The memory's output is the next word to send.
    output wire        store,
    output reg  [29:0] store_index,
    // The port's sending half.
    output wire        tx_queued,
    output wire        tx_active,
    output wire        tx_start,
    output wire [ 7:0] tx_address,
    output wire [31:0] tx_to,
    output wire [23:0] tx_words,
    output wire [ 7:0] tx_id,
    input  wire        tx_hold,  // A receive has the half-duplex port.
    input  wire        tx_word_taken,
    input  wire        tx_done,
    // The port's receiving half.
    input  wire        rx_start,
    input  wire        rx_word_ready,
    input  wire [31:0] rx_word,
    input  wire        rx_done,
    // These stay set.
    output reg         bad_send,
    output reg         bad_store
);
  // ---- The send queue

  localparam SLOT_BITS = QUEUE_DEPTH > 1 ? $clog2(QUEUE_DEPTH) : 1;
  localparam INDEX_BITS = $clog2(DATA_WORDS);

  reg [8+INDEX_BITS+30+24+8-1:0] queue[0:QUEUE_DEPTH-1];
  reg [SLOT_BITS-1:0] head, tail;
  reg [SLOT_BITS:0] reserved, written;

  wire [29:0] from_index = send_from[31:2] - DATA_BASE[31:2];
  wire [30:0] end_index = from_index + send_words[23:0];
  wire send_is_valid = send_pe < PE_COUNT && send_pe[7:0] != pe_id && send_id[31:8] == 0 &&
                       send_words[31:24] == 0 && (send_from[1:0] | send_to[1:0]) == 0 &&
                       (send_words == 0 || end_index <= DATA_WORDS);
  wire enqueues = send_write && send_is_valid;

  wire [7:0] tx_pe;
  wire [INDEX_BITS-1:0] tx_from;
  assign {tx_pe, tx_from, tx_to[31:2], tx_words, tx_id} = queue[head];
  assign tx_to[1:0]  = 0;
  assign tx_address  = ADDRESSES[8*tx_pe+:8];
  assign tx_queued   = written != 0;
  assign queue_full  = reserved == QUEUE_DEPTH;
  assign queue_empty = reserved == 0;

  always @(posedge clock)
    if (reset) {head, tail, reserved, written, bad_send} <= 0;
    else if (send_reserve || send_write || tx_done) begin
      reserved <= reserved + send_reserve - tx_done;
      written  <= written + enqueues - tx_done;
      if (enqueues) begin
        queue[tail] <= {send_pe[7:0], from_index[INDEX_BITS-1:0], send_to[31:2], send_words[23:0],
                        send_id[7:0]};
        tail <= tail == QUEUE_DEPTH - 1 ? 0 : tail + 1'b1;
      end else if (send_write) bad_send <= 1;
      if (tx_done) head <= head == QUEUE_DEPTH - 1 ? 0 : head + 1'b1;
    end

  // ---- Sending

  localparam [1:0] IDLE = 0, FIRST_LOAD = 1, SENDING = 2;

  reg [1:0] tx_state;
  reg [23:0] loads_left;
  reg load_is_late;

  // A store cannot wait, but a load can: the port is still sending the word before.
  wire wants_load = (tx_start || tx_word_taken || load_is_late) && loads_left != 0;
  wire loads = wants_load && (THIRD_PORT || !store);

  assign tx_active = tx_state != IDLE;
  assign tx_start  = tx_state == FIRST_LOAD;

  always @(posedge clock) begin
    {loaded, load_is_late} <= {loads, wants_load && !loads};
    if (loads) begin
      load_index <= load_index + 1'b1;
      loads_left <= loads_left - 1'b1;
    end
    if (reset || tx_hold || tx_done) tx_state <= IDLE;
    else if (tx_start) tx_state <= SENDING;
    else if (!tx_active && tx_queued) begin
      tx_state   <= FIRST_LOAD;
      load_index <= tx_from;
      loads_left <= tx_words;
    end
    if (reset) {loaded, load_is_late} <= 0;
  end

  // ---- Receiving

  localparam [1:0] STORE_ADDRESS = 0, COUNT_AND_ID = 1, DATA = 2;

  reg [1:0] rx_expects;
  reg [23:0] stores_left;
  reg [7:0] rx_id;
  reg [255:0] flags;

  wire has_data = rx_word_ready && rx_expects == DATA && stores_left != 0;
  assign store       = has_data && store_index < DATA_WORDS;
  assign flag_is_set = flags[flag_id];

  always @(posedge clock) begin
    if (rx_start) rx_expects <= STORE_ADDRESS;
    else if (has_data) begin
      store_index <= store_index + 1'b1;
      stores_left <= stores_left - 1'b1;
      if (!store) bad_store <= 1;
    end else if (rx_word_ready && rx_expects == STORE_ADDRESS) begin
      store_index <= rx_word[31:2] - DATA_BASE[31:2];
      rx_expects  <= COUNT_AND_ID;
    end else if (rx_word_ready) begin
      {rx_id, stores_left} <= rx_word;
      rx_expects <= DATA;
    end
    // An arrival in the cycle of a wait is a new message, so setting wins.
    if (flag_clear || rx_done)
      flags <= flags & ~({255'b0, flag_clear} << flag_id) | (rx_done ? 256'b1 << rx_id : 256'b0);
    if (reset) {flags, bad_store} <= 0;
  end
endmodule
