// The one-cycle operations of RV32I, and its branch conditions.
module cw_alu (
    input  wire [ 2:0] funct3,
    input  wire        alternate,  // Bit 30 of the instruction: sub and sra.
    input  wire        has_rs2,
    input  wire [31:0] a,
    input  wire [31:0] b,
    output reg  [31:0] result,
    output wire        condition
);
  wire below = a < b;
  wire less = a[31] == b[31] ? below : a[31];
  wire [32:0] shifted = $signed({alternate && a[31], a}) >>> b[4:0];

  assign condition = funct3[0] ^ (!funct3[2] ? a == b : funct3[1] ? below : less);

  always @*
    case (funct3)
      0:       result = alternate && has_rs2 ? a - b : a + b;
      1:       result = a << b[4:0];
      2:       result = {31'b0, less};
      3:       result = {31'b0, below};
      4:       result = a ^ b;
      5:       result = shifted[31:0];
      6:       result = a | b;
      default: result = a & b;
    endcase
endmodule
