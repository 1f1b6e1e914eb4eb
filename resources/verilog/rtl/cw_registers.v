// The register file. A read sees the write of the same cycle.
module cw_registers (
    input  wire        clock,
    input  wire        reset,
    input  wire [ 4:0] rs1,
    input  wire [ 4:0] rs2,
    output wire [31:0] rs1_value,
    output wire [31:0] rs2_value,
    input  wire        write,  // Never to x0.
    input  wire [ 4:0] rd,
    input  wire [31:0] rd_value,
    // The operands of send and ecall, which read them in WB and so need no forwarding.
    output wire [31:0] a0, a1, a2, a3, a4, a7
);
  (* mem2reg *) reg [31:0] x[0:31];
  integer number;

  always @(posedge clock)
    if (reset) for (number = 0; number < 32; number = number + 1) x[number] <= 0;
    else if (write) x[rd] <= rd_value;

  assign rs1_value = write && rd == rs1 ? rd_value : x[rs1];
  assign rs2_value = write && rd == rs2 ? rd_value : x[rs2];
  assign a0 = x[10], a1 = x[11], a2 = x[12], a3 = x[13], a4 = x[14], a7 = x[17];
endmodule
