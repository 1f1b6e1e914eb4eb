// Decodes RV32IM, the counters, and the network instructions of custom-1.
module cw_decoder (
    input  wire [31:0] word,
    output reg         legal,
    output reg  [31:0] immediate,
    output wire        reads_rs1,
    output wire        reads_rs2,
    output wire        writes_rd,
    output wire        is_lui,
    output wire        is_auipc,
    output wire        is_jal,
    output wire        is_jalr,
    output wire        is_branch,
    output wire        is_load,
    output wire        is_store,
    output wire        is_register_op,
    output wire        is_muldiv,
    output wire        is_counter,
    output wire        is_ecall,
    output wire        is_network
);
  localparam [6:0] LOAD = 7'h03, FENCE = 7'h0f, IMMEDIATE_OP = 7'h13, AUIPC = 7'h17,
                   STORE = 7'h23, NETWORK = 7'h2b, REGISTER_OP = 7'h33, LUI = 7'h37,
                   BRANCH = 7'h63, JALR = 7'h67, JAL = 7'h6f, SYSTEM = 7'h73;

  wire [6:0] opcode = word[6:0];
  wire [2:0] funct3 = word[14:12];
  wire [6:0] funct7 = word[31:25];

  assign is_lui         = opcode == LUI;
  assign is_auipc       = opcode == AUIPC;
  assign is_jal         = opcode == JAL;
  assign is_jalr        = opcode == JALR;
  assign is_branch      = opcode == BRANCH;
  assign is_load        = opcode == LOAD;
  assign is_store       = opcode == STORE;
  assign is_register_op = opcode == REGISTER_OP;
  assign is_muldiv      = is_register_op && funct7 == 7'h01;
  assign is_network     = opcode == NETWORK;
  assign is_ecall       = word == 32'h00000073;
  // A read of cycle, time or instret (0xc00 to 0xc02), or of its upper half (0x80 more).
  assign is_counter = opcode == SYSTEM && funct3[1] && word[19:15] == 0 &&
                      (word[31:20] & 12'hf7c) == 12'hc00 && word[21:20] != 3;

  wire is_immediate_op = opcode == IMMEDIATE_OP;
  assign reads_rs2 = is_register_op || is_branch || is_store || is_network;
  assign reads_rs1 = reads_rs2 || is_immediate_op || is_load || is_jalr;
  assign writes_rd = word[11:7] != 0 &&
                     (is_lui || is_auipc || is_jal || is_jalr || is_load || is_immediate_op ||
                      is_register_op || is_counter || (is_network && funct3 >= 3));

  always @* begin
    case (opcode)
      LUI, AUIPC: immediate = {word[31:12], 12'b0};
      JAL:        immediate = {{12{word[31]}}, word[19:12], word[20], word[30:21], 1'b0};
      BRANCH:     immediate = {{20{word[31]}}, word[7], word[30:25], word[11:8], 1'b0};
      STORE:      immediate = {{21{word[31]}}, word[30:25], word[11:7]};
      default:    immediate = {{21{word[31]}}, word[30:20]};
    endcase
    case (opcode)
      LUI, AUIPC, JAL: legal = 1;
      JALR:         legal = funct3 == 0;
      BRANCH:       legal = funct3[2:1] != 2'b01;
      LOAD:         legal = funct3 != 3 && funct3 < 6;
      STORE:        legal = funct3 < 3;
      FENCE:        legal = funct3 < 2;
      IMMEDIATE_OP: legal = funct3[1:0] != 1 || funct7 == 0 || (funct3 == 5 && funct7 == 7'h20);
      REGISTER_OP:  legal = funct7 < 2 || (funct7 == 7'h20 && (funct3 == 0 || funct3 == 5));
      NETWORK:      legal = funct3 < 5 && funct7 == 0;
      default:      legal = is_ecall || is_counter;
    endcase
  end
endmodule
