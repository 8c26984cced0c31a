//! The trace as JSON.

use serde_json::{Value, json};

use super::{Diagram, Lane};

impl Diagram {
    pub fn json(&self) -> Value {
        let lanes = |lanes: &[Lane]| lanes.iter().map(|lane| self.lane(lane)).collect::<Value>();
        json!({
            "steps": self.steps,
            "loop_start": self.loop_start,
            "inputs": lanes(&self.inputs),
            "outputs": lanes(&self.outputs),
        })
    }

    fn lane(&self, lane: &Lane) -> Value {
        let value = |step: usize| match &lane.bits[..] {
            [signal] if !lane.is_bus => Value::from(signal[step]),
            bits => bits.iter().map(|bit| bit[step]).collect(),
        };
        let values: Value = (0..self.steps).map(value).collect();
        let mut object = json!({ "name": lane.name.as_str(), "values": values });
        if let Some(names) = &lane.values {
            object["names"] = names.iter().map(|name| name.as_str()).collect();
        }
        if !lane.numbers.is_empty() {
            object["numbers"] = lane.numbers.iter().map(|it| it.parse::<u64>().ok()).collect();
        }
        object
    }
}
