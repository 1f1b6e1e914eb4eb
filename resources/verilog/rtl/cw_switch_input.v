// One input of a switch: it latches and decodes a request, and holds its connection.
module cw_switch_input #(
    parameter PORTS   = 4,
    parameter PORT    = 0,
    parameter WIDTH   = 8,
    parameter LEAF    = 0,
    parameter UPLINK  = 0,
    parameter CLUSTER = 0
) (
    input  wire             clock,
    input  wire             reset,
    input  wire             req,
    input  wire             val,
    input  wire [WIDTH-1:0] data,
    output wire [PORTS-1:0] wants,   // The output that it is waiting for, one-hot.
    input  wire             grant,
    output wire [PORTS-1:0] route,   // The output that it is connected to.
    output wire [WIDTH-1:0] onward   // The address again, for the next switch, and then the data.
);
  localparam CHUNK = WIDTH < 8 ? WIDTH : 8;
  localparam BEATS = 8 / CHUNK;
  localparam [PORTS-1:0] ONE = 1;
  // Nothing leaves by the port that it came in by, so there are PORTS * (PORTS - 1) crosspoints.
  localparam [PORTS-1:0] OTHERS = ~(ONE << PORT);

  reg [7:0] latched;
  reg [$clog2(BEATS):0] beats;
  reg [PORTS-1:0] crosspoints;
  reg connected, has_carried;

  // The last beat of the address is decoded in the cycle in which it arrives.
  wire takes_beat = req && beats != BEATS;
  wire [7:0] address = takes_beat ? {data[CHUNK-1:0], latched} >> CHUNK : latched;
  wire is_waiting = req && !connected && beats >= BEATS - 1;
  wire [4:0] target = !LEAF ? address[7:4]
                    : UPLINK && address[7:4] != CLUSTER ? PORTS - 1 : address[3:0];

  assign wants  = is_waiting ? (ONE << target) & OTHERS : 0;
  assign route  = crosspoints & OTHERS;
  assign onward = val ? data : latched[CHUNK-1:0];

  always @(posedge clock)
    if (reset || has_carried && !val) {latched, beats, crosspoints, connected, has_carried} <= 0;
    else if (connected) begin
      if (BEATS > 1) latched <= latched >> CHUNK;
      has_carried <= val;
    end else if (req) begin
      latched <= address;
      if (takes_beat) beats <= beats + 1'b1;
      if (grant) {connected, crosspoints} <= {1'b1, wants};
    end
endmodule
