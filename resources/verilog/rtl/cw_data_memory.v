// A PE's data memory, synchronous, with one port for the core and one for the DMA controller.
module cw_data_memory #(
    parameter WORDS      = 1024,
    parameter IMAGE      = "",
    parameter THIRD_PORT = 0      // Lets the DMA controller load and store in one cycle.
) (
    input  wire        clock,
    input  wire [29:0] core_index,
    input  wire [ 3:0] core_lanes,
    input  wire [31:0] core_in,
    output reg  [31:0] core_out,
    input  wire [29:0] load_index,
    output reg  [31:0] load_word,
    input  wire        store,
    input  wire [29:0] store_index,
    input  wire [31:0] store_word
);
  localparam BITS = $clog2(WORDS);

  reg [31:0] words[0:WORDS-1];

  initial if (IMAGE != "") $readmemh(IMAGE, words);

  wire [BITS-1:0] core_at = core_index[BITS-1:0];
  wire [BITS-1:0] dma_at = store ? store_index[BITS-1:0] : load_index[BITS-1:0];
  wire [BITS-1:0] load_at = THIRD_PORT ? load_index[BITS-1:0] : dma_at;

  always @(posedge clock) begin
    core_out  <= words[core_at];
    load_word <= words[load_at];
    if (core_lanes[0]) words[core_at][7:0] <= core_in[7:0];
    if (core_lanes[1]) words[core_at][15:8] <= core_in[15:8];
    if (core_lanes[2]) words[core_at][23:16] <= core_in[23:16];
    if (core_lanes[3]) words[core_at][31:24] <= core_in[31:24];
    if (store) words[dma_at] <= store_word;
  end
endmodule
