// The M extension, on magnitudes. Each unit handles as few bits a cycle as its latency allows.
module cw_muldiv #(
    parameter MULTIPLY_CYCLES = 3,
    parameter DIVIDE_CYCLES   = 20
) (
    input  wire        clock,
    input  wire        active,  // The operands stay the same until `done`.
    input  wire [ 2:0] funct3,
    input  wire [31:0] a,
    input  wire [31:0] b,
    output wire        done,
    output wire [31:0] result
);
  localparam MULTIPLY_BITS = 1 << $clog2((31 + MULTIPLY_CYCLES) / MULTIPLY_CYCLES);
  localparam DIVIDE_BITS = 1 << $clog2((31 + DIVIDE_CYCLES) / DIVIDE_CYCLES);
  localparam LONGEST = MULTIPLY_CYCLES > DIVIDE_CYCLES ? MULTIPLY_CYCLES : DIVIDE_CYCLES;

  wire divides = funct3[2];
  wire a_negative = a[31] && (divides ? !funct3[0] : funct3[1:0] != 3);
  wire b_negative = b[31] && (divides ? !funct3[0] : !funct3[1]);
  wire [31:0] a_magnitude = a_negative ? -a : a;
  wire [31:0] b_magnitude = b_negative ? -b : b;

  // {partial product, rest of the multiplier}, or {remainder, rest of the dividend, quotient}.
  function [63:0] multiply_step(input [63:0] state, input [31:0] factor);
    reg [31+MULTIPLY_BITS:0] sum;
    begin
      sum = state[63:32] + state[MULTIPLY_BITS-1:0] * factor;
      multiply_step = {sum, state[31:0]} >> MULTIPLY_BITS;
    end
  endfunction

  function [63:0] divide_step(input [63:0] state, input [31:0] divisor);
    reg [33:0] difference;
    integer step;
    begin
      divide_step = state;
      for (step = 0; step < DIVIDE_BITS; step = step + 1) begin
        difference = divide_step[63:31] - divisor;
        divide_step = difference[33] ? {divide_step[62:0], 1'b0}
                                     : {difference[31:0], divide_step[30:0], 1'b1};
      end
    end
  endfunction

  reg [$clog2(LONGEST + 1)-1:0] elapsed;
  reg [63:0] saved, stepped;
  wire [63:0] state = elapsed == 0 ? {32'b0, a_magnitude} : saved;

  always @*
    if (divides) stepped = elapsed < 32 / DIVIDE_BITS ? divide_step(state, b_magnitude) : state;
    else stepped = elapsed < 32 / MULTIPLY_BITS ? multiply_step(state, b_magnitude) : state;

  always @(posedge clock) begin
    elapsed <= active && !done ? elapsed + 1'b1 : 0;
    if (active) saved <= stepped;
  end

  wire [63:0] product = a_negative != b_negative ? -stepped : stepped;
  // Division by zero gives all ones, whatever the sign of the dividend.
  wire [31:0] quotient = b == 0 ? stepped[31:0] : product[31:0];
  wire [31:0] remainder = a_negative ? -stepped[63:32] : stepped[63:32];

  assign done = elapsed == (divides ? DIVIDE_CYCLES : MULTIPLY_CYCLES) - 1;
  assign result = divides ? (funct3[1] ? remainder : quotient)
                          : (funct3[1:0] == 0 ? product[31:0] : product[63:32]);
endmodule
