// The arbiter of half duplex with deadlock avoidance. A request gets its own port and its
// target's together, or neither. `wants` and `routes` have PORTS bits for each input.
module cw_pair_arbiter #(
    parameter PORTS    = 4,
    parameter ROTATING = 1,
    parameter UPLINK   = 0
) (
    input  wire                   clock,
    input  wire                   reset,
    input  wire [PORTS*PORTS-1:0] wants,
    input  wire [PORTS*PORTS-1:0] routes,
    output reg  [      PORTS-1:0] grants
);
  localparam CHILDREN = PORTS - UPLINK, LAST = PORTS - 1;
  localparam [PORTS-1:0] ONE = 1;

  wire [PORTS-1:0] asking, first, favoured;

  genvar child;
  generate
    for (child = 0; child < PORTS; child = child + 1) begin : children
      assign asking[child] = child < CHILDREN && wants[child*PORTS+:PORTS] != 0;
    end
  endgenerate

  cw_priority #(.PORTS(PORTS), .ROTATING(ROTATING)) order (
      .clock(clock), .reset(reset), .requests(asking),
      .first(first), .served((first & grants) != 0), .favoured(favoured)
  );

  reg [PORTS-1:0] taken, taken_in_cluster, pair;
  reg has_turn;
  integer port, lap;

  always @* begin
    {grants, taken, taken_in_cluster, pair, has_turn} = 0;
    for (port = 0; port < PORTS; port = port + 1) begin
      pair = routes[port*PORTS+:PORTS];
      pair[port] = pair != 0;
      taken = taken | pair;
      if (!pair[LAST]) taken_in_cluster = taken_in_cluster | pair;
    end

    // A request from the root goes first. The root has given it the link, so a connection up that
    // link cannot have been acknowledged, and lends its ports.
    if (UPLINK && wants[LAST*PORTS+:PORTS] != 0) begin
      pair = wants[LAST*PORTS+:PORTS];
      grants[LAST] = (pair & taken_in_cluster) == 0;
      taken = taken | pair | ONE << LAST;
    end

    // Two laps make one rotation: the favoured ports, then the others. The first request
    // reserves its ports while it waits, so that it cannot be overtaken for ever.
    for (lap = 0; lap < 2; lap = lap + 1)
      for (port = 0; port < CHILDREN; port = port + 1) begin
        has_turn = asking[port] && favoured[port] == (lap == 0);
        pair = wants[port*PORTS+:PORTS] | ONE << port;
        if (has_turn) begin
          grants[port] = (pair & taken) == 0;
          if (grants[port] || first[port]) taken = taken | pair;
        end
      end
  end
endmodule
