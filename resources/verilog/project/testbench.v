// Runs the system until every PE has exited and every send has arrived. It prints a line for each
// transfer and exit, and writes each PE's data memory to peN.final.hex.
// Options: +max_cycles=N, and +vcd for waveforms in testbench.vcd.
`ifndef SYNTHESIS
module testbench;
  localparam PE_COUNT = @PE_COUNT@;
  localparam DEEPEST_QUEUE = 256;
  // Longer than any handshake, on the narrowest bus.
  localparam DEADLOCK_CYCLES = 100;

  reg clock = 0, reset = 1;
  wire [PE_COUNT-1:0] done;
  wire [8*PE_COUNT-1:0] exit_codes;
  wire [3*PE_COUNT-1:0] faults;

  cw_system system (
      .clock(clock), .reset(reset), .done(done), .exit_codes(exit_codes), .faults(faults)
  );

  // Cycle 0 is the one in which the first instructions are in EX, as in Corewright.
  reg signed [63:0] cycle = -2, last_event = 0, max_cycles;
  integer still_cycles = 0, index;
  wire [PE_COUNT-1:0] moving;
  wire [32*PE_COUNT-1:0] fault_pcs;
  wire is_known = ^{faults, moving} !== 1'bx;

  // When each PE's queued sends were issued, and the transfer that each is about to flag.
  reg [63:0] issue_cycles[0:PE_COUNT*DEEPEST_QUEUE-1];
  reg [7:0] issued[0:PE_COUNT-1], sent[0:PE_COUNT-1], arriving_from[0:PE_COUNT-1];
  reg [23:0] arriving_words[0:PE_COUNT-1];
  reg [63:0] arriving_since[0:PE_COUNT-1];

  task automatic note_issue(input integer pe);
    begin
      issue_cycles[pe*DEEPEST_QUEUE+issued[pe]] = cycle;
      issued[pe] = issued[pe] + 1;
    end
  endtask

  task automatic note_departure(input integer pe, input [7:0] target, input [23:0] words);
    begin
      arriving_from[target] = pe;
      arriving_words[target] = words;
      arriving_since[target] = issue_cycles[pe*DEEPEST_QUEUE+sent[pe]];
      sent[pe] = sent[pe] + 1;
    end
  endtask

  // The latency ends with the flag check, which takes the cycle after the flag is written.
  task automatic note_flag(input integer pe, input [7:0] id);
    begin
      $display("transfer source=%0d target=%0d id=%0d words=%0d issued=%0d latency=%0d",
               arriving_from[pe], pe, id, arriving_words[pe], arriving_since[pe],
               cycle + 2 - arriving_since[pe]);
      last_event <= cycle + 1;
    end
  endtask

  task automatic note_exit(input integer pe, input [7:0] code);
    begin
      $display("exit pe=%0d code=%0d cycle=%0d", pe, code, cycle - 2);
      if (last_event < cycle - 2) last_event = cycle - 2;
    end
  endtask

  `define WATCH(number, unit) \
    assign moving[number] = unit.out_val || !(unit.exited || unit.core.ex_blocked); \
    assign fault_pcs[32*number+:32] = unit.fault_pc; \
    always @(posedge clock) \
      if (!reset) begin \
        if (unit.send_reserve) note_issue(number); \
        if (unit.tx_done) note_departure(number, unit.dmac.tx_pe, unit.tx_words); \
        if (unit.rx_done) note_flag(number, unit.dmac.rx_id); \
        if (unit.core.wb_ecall) note_exit(number, unit.send_pe[7:0]); \
      end

@WATCHES@

  task describe_fault(input integer pe);
    begin
      $write("fault pe=%0d: ", pe);
      case (faults[3*pe+:3])
        1: $write("a jump to where there is no code");
        2: $write("an illegal instruction or a trap");
        3: $write("a misaligned access, or one outside the data memory (is the stack too small?)");
        4: $write("cw_wait with an id above 255");
        5: $write("a system call other than exit");
        6: $write("cw_send with a bad PE, address, count or id");
        default: $write("a message that reaches outside the data memory");
      endcase
      if (faults[3*pe+:3] < 6) $write(" at 0x%h", fault_pcs[32*pe+:32]);
      $display;
    end
  endtask

  task dump_memories;
    begin
@DUMPS@
    end
  endtask

  task finish(input [8*8-1:0] status, input [63:0] cycles);
    begin
      if (is_known) dump_memories;
      $display("end status=%0s cycles=%0d", status, cycles);
`ifdef __ICARUS__
      $finish_and_return(status != "ok" || exit_codes != 0);
`else
      $finish;
`endif
    end
  endtask

  initial begin
    if (!$value$plusargs("max_cycles=%d", max_cycles)) max_cycles = 10_000_000;
    if ($test$plusargs("vcd")) begin
      $dumpfile("testbench.vcd");
      $dumpvars(0, system);
    end
    for (index = 0; index < PE_COUNT; index = index + 1) {issued[index], sent[index]} = 0;
    repeat (2) @(posedge clock);
    reset <= 0;
  end

  always #5 clock = !clock;
  always @(posedge clock) if (!reset) cycle <= cycle + 1;

  always @(negedge clock)
    if (!reset) begin
      still_cycles = moving != 0 ? 0 : still_cycles + 1;
      if (!is_known) begin
        $display("A core is in an unknown state. Run this in the folder of the memory images.");
        finish("fault", cycle);
      end else if (faults != 0) begin
        for (index = 0; index < PE_COUNT; index = index + 1)
          if (faults[3*index+:3] != 0) describe_fault(index);
        finish("fault", cycle);
      end else if (&done) finish("ok", last_event);
      else if (still_cycles == DEADLOCK_CYCLES) finish("deadlock", cycle - DEADLOCK_CYCLES);
      else if (cycle >= max_cycles) finish("limit", cycle);
    end
endmodule
`endif
