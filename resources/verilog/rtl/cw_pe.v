// A processing element: a core, its two memories, a DMA controller and an I/O port.
module cw_pe #(
    parameter [31:0] CODE_BASE       = 32'h00010000,
    parameter [31:0] DATA_BASE       = 32'h10000000,
    parameter        CODE_WORDS      = 256,
    parameter        DATA_WORDS      = 1024,
    parameter        CODE_IMAGE      = "",
    parameter        DATA_IMAGE      = "",
    parameter        MULTIPLY_CYCLES = 3,
    parameter        DIVIDE_CYCLES   = 20,
    parameter        QUEUE_DEPTH     = 8,
    parameter        WIDTH           = 8,
    parameter        HALF_DUPLEX     = 0,
    parameter        AVOIDANCE       = 1,
    parameter        PE_COUNT        = 2,
    parameter [8*PE_COUNT-1:0] ADDRESSES = 16'h0100
) (
    input  wire             clock,
    input  wire             reset,
    input  wire [      7:0] pe_id,
    output wire             out_req,
    output wire             out_val,
    output wire [WIDTH-1:0] out_data,
    input  wire             out_ack,
    input  wire             in_req,
    input  wire             in_val,
    input  wire [WIDTH-1:0] in_data,
    output wire             in_ack,
    output wire             done,  // It has exited, and has nothing left to send or to store.
    output wire [      7:0] exit_code,
    output wire [      2:0] fault  // 0, one of the core's five, or one of the two below.
);
  localparam [2:0] BAD_SEND = 6, BAD_STORE = 7;
  // On this bus alone, a word can leave and another arrive in every cycle.
  localparam THIRD_PORT = WIDTH == 32 && !HALF_DUPLEX;

  wire [29:0] fetch_index, data_index, load_index, store_index;
  wire [31:0] instruction, data_out, data_in, load_word, rx_word, tx_to, fault_pc;
  wire [31:0] send_pe, send_from, send_to, send_words, send_id;
  wire [23:0] tx_words;
  wire [7:0] flag_id, tx_address, tx_id;
  wire [3:0] data_lanes;
  wire [2:0] core_fault;
  wire fetch, loaded, store, exited, bad_send, bad_store;
  wire queue_full, queue_empty, send_reserve, send_write, flag_is_set, flag_clear;
  wire tx_queued, tx_active, tx_start, tx_hold, tx_word_taken, tx_done;
  wire rx_start, rx_word_ready, rx_done, rx_busy;

  assign done  = exited && queue_empty && !rx_busy;
  assign fault = bad_send ? BAD_SEND : bad_store ? BAD_STORE : core_fault;

  cw_core #(
      .CODE_BASE(CODE_BASE), .DATA_BASE(DATA_BASE), .CODE_WORDS(CODE_WORDS), .DATA_WORDS(DATA_WORDS),
      .PE_COUNT(PE_COUNT), .MULTIPLY_CYCLES(MULTIPLY_CYCLES), .DIVIDE_CYCLES(DIVIDE_CYCLES)
  ) core (
      .clock(clock), .reset(reset), .pe_id(pe_id),
      .fetch(fetch), .fetch_index(fetch_index), .id_word(instruction),
      .data_index(data_index), .data_lanes(data_lanes), .data_out(data_out), .data_in(data_in),
      .queue_full(queue_full), .queue_empty(queue_empty),
      .send_reserve(send_reserve), .send_write(send_write), .send_pe(send_pe),
      .send_from(send_from), .send_to(send_to), .send_words(send_words), .send_id(send_id),
      .flag_id(flag_id), .flag_is_set(flag_is_set), .flag_clear(flag_clear),
      .exited(exited), .exit_code(exit_code), .fault(core_fault), .fault_pc(fault_pc)
  );

  cw_code_memory #(.WORDS(CODE_WORDS), .IMAGE(CODE_IMAGE)) code (
      .clock(clock), .read(fetch), .index(fetch_index), .word(instruction)
  );

  cw_data_memory #(.WORDS(DATA_WORDS), .IMAGE(DATA_IMAGE), .THIRD_PORT(THIRD_PORT)) data (
      .clock(clock),
      .core_index(data_index), .core_lanes(data_lanes), .core_in(data_out), .core_out(data_in),
      .load_index(load_index), .load_word(load_word),
      .store(store), .store_index(store_index), .store_word(rx_word)
  );

  cw_dmac #(
      .DATA_BASE(DATA_BASE), .DATA_WORDS(DATA_WORDS), .QUEUE_DEPTH(QUEUE_DEPTH),
      .THIRD_PORT(THIRD_PORT), .PE_COUNT(PE_COUNT), .ADDRESSES(ADDRESSES)
  ) dmac (
      .clock(clock), .reset(reset), .pe_id(pe_id),
      .queue_full(queue_full), .queue_empty(queue_empty),
      .send_reserve(send_reserve), .send_write(send_write), .send_pe(send_pe),
      .send_from(send_from), .send_to(send_to), .send_words(send_words), .send_id(send_id),
      .flag_id(flag_id), .flag_is_set(flag_is_set), .flag_clear(flag_clear),
      .load_index(load_index), .loaded(loaded), .store(store), .store_index(store_index),
      .tx_queued(tx_queued), .tx_active(tx_active), .tx_start(tx_start), .tx_address(tx_address),
      .tx_to(tx_to), .tx_words(tx_words), .tx_id(tx_id),
      .tx_hold(tx_hold), .tx_word_taken(tx_word_taken), .tx_done(tx_done),
      .rx_start(rx_start), .rx_word_ready(rx_word_ready), .rx_word(rx_word), .rx_done(rx_done),
      .bad_send(bad_send), .bad_store(bad_store)
  );

  cw_io_port #(.WIDTH(WIDTH), .HALF_DUPLEX(HALF_DUPLEX), .AVOIDANCE(AVOIDANCE)) port (
      .clock(clock), .reset(reset),
      .out_req(out_req), .out_val(out_val), .out_data(out_data), .out_ack(out_ack),
      .in_req(in_req), .in_val(in_val), .in_data(in_data), .in_ack(in_ack),
      .tx_queued(tx_queued), .tx_active(tx_active), .tx_start(tx_start), .tx_address(tx_address),
      .tx_to(tx_to), .tx_words(tx_words), .tx_id(tx_id), .loaded(loaded), .load_word(load_word),
      .tx_hold(tx_hold), .tx_word_taken(tx_word_taken), .tx_done(tx_done),
      .rx_start(rx_start), .rx_word_ready(rx_word_ready), .rx_buffer(rx_word), .rx_done(rx_done),
      .rx_busy(rx_busy)
  );
endmodule
