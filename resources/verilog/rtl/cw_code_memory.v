// A PE's instruction memory, read-only and synchronous.
module cw_code_memory #(
    parameter WORDS = 256,
    parameter IMAGE = ""
) (
    input  wire        clock,
    input  wire        read,
    input  wire [29:0] index,
    output reg  [31:0] word
);
  reg [31:0] words[0:WORDS-1];

  initial if (IMAGE != "") $readmemh(IMAGE, words);

  always @(posedge clock) if (read) word <= words[index[$clog2(WORDS)-1:0]];
endmodule
