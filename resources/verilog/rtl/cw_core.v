// An RV32IM core of five stages, IF, ID, EX, MEM and WB, with forwarding into EX.
// Branches are predicted not taken and resolved in EX; jal is resolved in ID.
// Both memories are synchronous: their output registers are part of the next stage's.
module cw_core #(
    parameter [31:0] CODE_BASE       = 32'h00010000,
    parameter [31:0] DATA_BASE       = 32'h10000000,
    parameter        CODE_WORDS      = 256,
    parameter        DATA_WORDS      = 1024,
    parameter        PE_COUNT        = 2,
    parameter        MULTIPLY_CYCLES = 3,
    parameter        DIVIDE_CYCLES   = 20
) (
    input  wire        clock,
    input  wire        reset,
    input  wire [ 7:0] pe_id,
    // Instruction memory.
    output wire        fetch,
    output wire [29:0] fetch_index,
    input  wire [31:0] id_word,
    // Data memory.
    output reg  [29:0] data_index,
    output reg  [ 3:0] data_lanes,  // The bytes to write.
    output reg  [31:0] data_out,
    input  wire [31:0] data_in,
    // DMA controller. A send reserves its entry in EX, and fills it in WB.
    input  wire        queue_full,
    input  wire        queue_empty,
    output wire        send_reserve,
    output reg         send_write,
    output wire [31:0] send_pe, send_from, send_to, send_words, send_id,
    output wire [ 7:0] flag_id,
    input  wire        flag_is_set,
    output wire        flag_clear,
    // How the program has ended.
    output reg         exited,
    output reg  [ 7:0] exit_code,
    output reg  [ 2:0] fault,
    output reg  [31:0] fault_pc
);
  localparam [2:0] NO_FAULT = 0, BAD_FETCH = 1, BAD_INSTRUCTION = 2, BAD_ACCESS = 3, BAD_WAIT = 4,
                   BAD_CALL = 5;
  localparam [2:0] SEND = 0, FLUSH = 1, WAIT = 2, OWN_ID = 3;
  localparam EXIT = 93, EXIT_GROUP = 94;

  reg [31:0] if_pc, id_pc, ex_pc, mem_pc, wb_pc;
  reg stopped, id_valid, ex_valid;

  // ---- ID

  wire [4:0] id_rs1 = id_word[19:15], id_rs2 = id_word[24:20];
  wire [31:0] id_immediate, id_a, id_b;
  wire id_legal, id_reads_rs1, id_reads_rs2, id_writes;
  wire id_lui, id_auipc, id_jal, id_jalr, id_branch, id_load, id_store;
  wire id_register_op, id_muldiv, id_counter, id_ecall, id_network;

  cw_decoder decoder (
      .word(id_word), .legal(id_legal), .immediate(id_immediate),
      .reads_rs1(id_reads_rs1), .reads_rs2(id_reads_rs2), .writes_rd(id_writes),
      .is_lui(id_lui), .is_auipc(id_auipc), .is_jal(id_jal), .is_jalr(id_jalr),
      .is_branch(id_branch), .is_load(id_load), .is_store(id_store),
      .is_register_op(id_register_op), .is_muldiv(id_muldiv), .is_counter(id_counter),
      .is_ecall(id_ecall), .is_network(id_network)
  );

  wire [31:0] id_target = id_pc + id_immediate;
  wire id_in_code = id_pc[1:0] == 0 && id_pc - CODE_BASE < 4 * CODE_WORDS;

  // ---- EX

  reg [4:0] ex_rs1, ex_rs2, ex_rd, mem_rd, wb_rd;
  reg [2:0] ex_funct3, mem_funct3, wb_funct3;
  reg [31:0] ex_a, ex_b, ex_immediate, ex_target, mem_result, wb_result, wb_value;
  reg ex_in_code, ex_legal, ex_writes, ex_alternate, ex_has_rs2;
  reg ex_lui, ex_auipc, ex_jal, ex_jalr, ex_branch, ex_load, ex_store;
  reg ex_muldiv, ex_counter, ex_ecall, ex_network;
  reg mem_writes, mem_load, mem_send, mem_ecall, wb_writes, wb_load, wb_ecall;
  reg [63:0] cycle, retired;

  wire [31:0] a = mem_writes && mem_rd == ex_rs1 ? mem_result
                : wb_writes && wb_rd == ex_rs1 ? wb_value : ex_a;
  wire [31:0] b = mem_writes && mem_rd == ex_rs2 ? mem_result
                : wb_writes && wb_rd == ex_rs2 ? wb_value : ex_b;

  wire [31:0] alu_result, muldiv_result;
  wire condition, muldiv_done;

  cw_alu alu (
      .funct3(ex_funct3), .alternate(ex_alternate), .has_rs2(ex_has_rs2),
      .a(a), .b(ex_has_rs2 ? b : ex_immediate), .result(alu_result), .condition(condition)
  );

  // Its inputs are held at zero between uses, so that its wide logic does not switch.
  cw_muldiv #(.MULTIPLY_CYCLES(MULTIPLY_CYCLES), .DIVIDE_CYCLES(DIVIDE_CYCLES)) muldiv (
      .clock(clock), .active(ex_valid && ex_muldiv), .funct3(ex_muldiv ? ex_funct3 : 3'b0),
      .a(ex_muldiv ? a : 32'b0), .b(ex_muldiv ? b : 32'b0),
      .done(muldiv_done), .result(muldiv_result)
  );

  wire [31:0] address = a + ex_immediate;
  wire [31:0] data_offset = address - DATA_BASE;
  wire misaligned = ex_funct3[1] ? address[1:0] != 0 : ex_funct3[0] && address[0];
  wire ex_send = ex_network && ex_funct3 == SEND;
  wire ex_flush = ex_network && ex_funct3 == FLUSH;
  wire ex_wait = ex_network && ex_funct3 == WAIT;

  wire [2:0] ex_fault =
      !ex_valid ? NO_FAULT
    : !ex_in_code ? BAD_FETCH
    : !ex_legal ? BAD_INSTRUCTION
    : (ex_load || ex_store) && (misaligned || data_offset >= 4 * DATA_WORDS) ? BAD_ACCESS
    : ex_wait && a[31:8] != 0 ? BAD_WAIT : NO_FAULT;

  wire ex_runs = ex_valid && ex_fault == NO_FAULT;
  wire ex_blocked = ex_runs && (ex_send && queue_full || ex_flush && !queue_empty ||
                                ex_wait && !flag_is_set);
  wire ex_stalls = ex_blocked || ex_runs && ex_muldiv && !muldiv_done;
  wire ex_completes = ex_runs && !ex_stalls;
  wire ex_redirects = ex_runs && (ex_jalr || ex_branch && condition);
  wire ex_stops = ex_valid && (ex_fault != NO_FAULT || ex_ecall);

  assign send_reserve = ex_completes && ex_send;
  assign flag_id      = ex_wait ? a[7:0] : 8'b0;
  assign flag_clear   = ex_completes && ex_wait;

  // ---- Hazards, and the front of the pipeline

  wire load_use = ex_valid && ex_load && ex_writes && id_valid &&
                  (id_reads_rs1 && id_rs1 == ex_rd || id_reads_rs2 && id_rs2 == ex_rd);
  wire id_jumps = id_valid && id_jal;
  wire discards = ex_redirects || ex_stops || stopped;

  assign fetch       = !ex_stalls && !load_use && !stopped;
  assign fetch_index = if_pc[31:2] - CODE_BASE[31:2];

  always @(posedge clock) begin
    if (fetch) begin
      if_pc    <= ex_redirects ? (ex_jalr ? {address[31:1], 1'b0} : ex_target)
                : id_jumps ? id_target : if_pc + 4;
      id_pc    <= if_pc;
      id_valid <= !id_jumps;
    end
    if (ex_stalls) begin
      // The stages that forward to a stalled instruction drain, so it keeps what they gave.
      ex_a <= a;
      ex_b <= b;
    end else if (!stopped) begin
      ex_valid     <= id_valid && !load_use;
      ex_pc        <= id_pc;
      ex_a         <= id_a;
      ex_b         <= id_b;
      ex_immediate <= id_immediate;
      ex_target    <= id_target;
      {ex_rs1, ex_rs2, ex_rd}             <= {id_rs1, id_rs2, id_word[11:7]};
      {ex_funct3, ex_alternate}           <= {id_word[14:12], id_word[30]};
      {ex_in_code, ex_legal, ex_writes}   <= {id_in_code, id_legal, id_writes};
      {ex_lui, ex_auipc, ex_jal, ex_jalr} <= {id_lui, id_auipc, id_jal, id_jalr};
      {ex_branch, ex_load, ex_store}      <= {id_branch, id_load, id_store};
      {ex_muldiv, ex_counter, ex_ecall}   <= {id_muldiv, id_counter, id_ecall};
      {ex_network, ex_has_rs2}            <= {id_network, id_register_op || id_branch};
    end
    if (discards || reset) {id_valid, ex_valid} <= 0;
    if (ex_stops) stopped <= 1;
    cycle <= cycle + 1;
    if (ex_completes) retired <= retired + 1;
    if (reset) begin
      if_pc   <= CODE_BASE;
      stopped <= 0;
      retired <= 0;
      // Cycle 0 is the one in which the first instruction is in EX.
      cycle   <= -64'd2;
    end
  end

  // ---- MEM and WB

  wire [63:0] counter = !ex_counter ? 64'b0 : ex_immediate[1] ? retired : cycle;
  wire [3:0] lanes = ex_funct3[1] ? 4'b1111 : (ex_funct3[0] ? 4'b0011 : 4'b0001) << address[1:0];

  always @(posedge clock) begin
    if (ex_completes) begin
      mem_result <= ex_load ? address
                  : ex_lui ? ex_immediate
                  : ex_auipc ? ex_target
                  : ex_jal || ex_jalr ? ex_pc + 4
                  : ex_muldiv ? muldiv_result
                  : ex_counter ? (ex_immediate[7] ? counter[63:32] : counter[31:0])
                  : ex_network ? (ex_funct3 == OWN_ID ? pe_id : PE_COUNT) : alu_result;
      {mem_pc, mem_rd, mem_funct3, mem_load} <= {ex_pc, ex_rd, ex_funct3, ex_load};
      if (ex_load || ex_store) data_index <= data_offset[31:2];
      if (ex_store) data_out <= ex_funct3[1] ? b : ex_funct3[0] ? {2{b[15:0]}} : {4{b[7:0]}};
    end
    {mem_writes, mem_send, mem_ecall} <= ex_completes ? {ex_writes, ex_send, ex_ecall} : 3'b0;
    data_lanes <= ex_completes && ex_store ? lanes : 4'b0;

    {wb_pc, wb_rd, wb_funct3, wb_load} <= {mem_pc, mem_rd, mem_funct3, mem_load};
    {wb_writes, send_write, wb_ecall}  <= {mem_writes, mem_send, mem_ecall};
    wb_result <= mem_result;
    if (reset) {mem_writes, mem_send, mem_ecall, data_lanes, wb_writes, send_write, wb_ecall} <= 0;
  end

  wire [15:0] half = wb_result[1] ? data_in[31:16] : data_in[15:0];
  wire [7:0] octet = wb_result[0] ? half[15:8] : half[7:0];

  always @*
    if (!wb_load) wb_value = wb_result;
    else if (wb_funct3[1]) wb_value = data_in;
    else if (wb_funct3[0]) wb_value = {{16{half[15] && !wb_funct3[2]}}, half};
    else wb_value = {{24{octet[7] && !wb_funct3[2]}}, octet};

  wire [31:0] call_number;

  cw_registers registers (
      .clock(clock), .reset(reset),
      .rs1(id_rs1), .rs2(id_rs2), .rs1_value(id_a), .rs2_value(id_b),
      .write(wb_writes), .rd(wb_rd), .rd_value(wb_value),
      .a0(send_pe), .a1(send_from), .a2(send_to), .a3(send_words), .a4(send_id), .a7(call_number)
  );

  always @(posedge clock)
    if (reset) {exited, exit_code, fault, fault_pc} <= 0;
    else if (ex_fault != NO_FAULT) {fault, fault_pc} <= {ex_fault, ex_pc};
    else if (wb_ecall) begin
      if (call_number == EXIT || call_number == EXIT_GROUP) {exited, exit_code} <= {1'b1, send_pe[7:0]};
      else {fault, fault_pc} <= {BAD_CALL, wb_pc};
    end
endmodule
