// Presses the button of crossing.tlsf once, and watches the light until pedestrians may walk.
module bench;
  localparam RED = 2'b00, AMBER = 2'b10, GREEN = 2'b01;

  reg clk = 0, button = 0, has_walked = 0;
  wire [1:0] light;
  wire walk;
  integer step;

  controller crossing (.clk(clk), .rst(1'b0), .button(button), .light(light), .walk(walk));

  initial begin
    $dumpfile("crossing.vcd");
    $dumpvars(1, bench);
    for (step = 0; step < 12; step = step + 1) begin
      button = step == 2;
      #1 $display("step %0d: button %b, walk %b, %0s", step, button, walk,
                  light == RED ? "RED" : light == AMBER ? "AMBER" : "GREEN");
      if (walk && light != RED) $fatal(1, "pedestrians walk among the cars");
      if (walk && step >= 2) has_walked = 1;
      clk = 1;
      #1 clk = 0;
    end
    if (has_walked) $display("The pedestrian has crossed, with the cars at RED.");
  end
endmodule
