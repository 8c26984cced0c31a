//! The state of a play, with all that a client needs to show it and to offer the next move.

use serde_json::{Value, json};
use tlsf_analysis::{Passage, violated_lines};
use tlsf_ltl::specification::Origin;
use tlsf_solver::circuit::Player;
use tlsf_solver::queries::play::Play;

use super::{AnswerPart, range_in, whole_text};
use crate::lines::Lines;

/// Further signals can be set only by name.
const MOST_CONTROLS: usize = 512;
const MOST_MARKS: usize = 200;
const MOST_EARLIER_BREAKS: usize = 10;

pub fn play(play: &Play, offers_replay: bool, lines: &Lines) -> Value {
    let verdict = if play.person() == Player::Environment { "realizable" } else { "unrealizable" };
    let introduction = format!("The specification is {verdict}. {}", play.introduction());
    let (parts, prompt) = (parts(play, lines), prompt(play));
    json!({
        "verdict": verdict,
        "steps": play.steps(),
        "text": format!("{introduction}\n{}\n{prompt}\n", whole_text(&parts)),
        "introduction": introduction,
        "parts": parts,
        "prompt": prompt,
        "controls": controls(play),
        "marks": marks(play, lines),
        "actions": actions(play, offers_replay),
    })
}

fn parts(play: &Play, lines: &Lines) -> Vec<AnswerPart> {
    let line_of = |offset| lines.line_of(offset);
    let diagram = play.diagram();
    let mut passages = Vec::from_iter(diagram.as_ref().map(Passage::SpacedTrace));
    if passages.is_empty() && play.steps() > 0 {
        passages.push(Passage::Prose("\nThe play is too large to show.\n".to_owned()));
    }
    let (mut history, mut outcome) = (String::new(), String::new());
    let earlier = play.broken().filter(|&(step, _)| step + 1 < play.steps());
    for (step, violation) in earlier.take(MOST_EARLIER_BREAKS) {
        let place = violated_lines(std::slice::from_ref(violation), line_of);
        history += &format!("Step {step} broke\n{place}");
    }
    for remark in play.remarks() {
        outcome += &format!("{}\n{}", remark.text, violated_lines(&remark.conjuncts, line_of));
    }
    // The outcome of the last move is a part of its own, so that an editor can show it first.
    let mut texts = Vec::from_iter([history, outcome].into_iter().filter(|text| !text.is_empty()));
    if let Some(first) = texts.first_mut() {
        first.insert(0, '\n');
    }
    passages.extend(texts.into_iter().map(Passage::Prose));
    super::parts(passages, lines)
}

fn prompt(play: &Play) -> String {
    if play.has_ended() {
        return "The trace has ended.".to_owned();
    }
    let step = play.steps();
    match play.opening() {
        Some(opening) => {
            let values = opening.text(play.signals(play.person().opponent()));
            format!("Step {step}: the {} sets `{values}`. Your move.", play.opponent_name())
        }
        None => format!("Step {step}: your move."),
    }
}

/// One for each enum, number, signal or bit of the person's. `NAME=VALUE` is a word of a move.
fn controls(play: &Play) -> Vec<Value> {
    let mut controls = Vec::new();
    for (signal, bits) in play.signals(play.person()).iter().zip(play.standing_move().bits) {
        let name = &signal.name;
        if !signal.values.is_empty() {
            let mut values = Vec::from_iter(signal.values.iter().map(|it| it.name.to_string()));
            let value = signal.value_of(&bits).map(|it| it.name.to_string()).unwrap_or_else(|| {
                // The person has set bits that no value has.
                let digits = String::from_iter(bits.iter().map(|&it| if it { '1' } else { '0' }));
                values.push(digits.clone());
                digits
            });
            controls.push(json!({"name": name.as_str(), "value": value, "values": values}));
            continue;
        }
        if let (Some(bounds), Some(number)) = (&signal.bounds, signal.number_of(&bits)) {
            let (value, min, max) = (number.to_string(), bounds.start(), bounds.end());
            controls.push(json!({"name": name.as_str(), "value": value, "min": min, "max": max}));
            continue;
        }
        for (bit, high) in signal.bits().zip(bits).take(MOST_CONTROLS) {
            let name = bit.map_or_else(|| name.to_string(), |bit| format!("{name}[{bit}]"));
            controls.push(json!({"name": name, "value": if high { "1" } else { "0" }}));
        }
    }
    controls.truncate(MOST_CONTROLS);
    controls
}

/// The items of the person's that the last move has broken, or that its loop leaves unmet.
fn marks(play: &Play, lines: &Lines) -> Vec<Value> {
    let mut marks = Vec::new();
    for remark in play.remarks().iter().filter(|remark| remark.blames_person) {
        let mut origins = Vec::from_iter(remark.conjuncts.iter().map(|it| &it.origin));
        origins.retain(|origin| **origin != Origin::default());
        origins.dedup_by_key(|origin| origin.item);
        let message = remark.text.trim_end_matches(':');
        let broken = !remark.is_forecast;
        let mark = |it: &&Origin| json!({"range": range_in(lines, it.item), "message": message, "broken": broken});
        marks.extend(origins.iter().take(MOST_MARKS).map(mark));
    }
    marks
}

fn actions(play: &Play, offers_replay: bool) -> Vec<&'static str> {
    let (goes_on, has_step) = (!play.has_ended(), play.steps() > 0);
    let possible = [
        ("move", goes_on),
        ("undo", has_step || !goes_on),
        ("restart", has_step || !goes_on),
        ("stop", goes_on && has_step && play.person_stops()),
        ("replay", offers_replay),
    ];
    possible.into_iter().filter(|&(_, is_possible)| is_possible).map(|(name, _)| name).collect()
}
