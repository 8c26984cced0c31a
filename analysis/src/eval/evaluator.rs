//! The state of one evaluation: its budget, its variables, and the items that it has entered.

use rustc_hash::FxHashMap;

use super::audit::Audit;
use super::calls::CallMemo;
use super::failure::{Backlink, EvalResult, Stopped, Unwinding};
use super::notes::Notebook;
use super::probe::Watch;
use super::store::{SharedStore, StoreAccess, shared_store};
use super::{Value, evaluate};
use crate::code::Code;
use crate::db::{Db, FileInput, Item};
use crate::hir::item_diagnostic::{ItemPart, Site};
use crate::hir::lower::{ExprId, ItemBody, ItemKind, LocalId, NameId, body};
use crate::hir::resolve::{Global, GlobalKind, resolve};
use crate::hir::types::{infer, is_sound};
use tlsf_ltl::wording::grouped;

/// Besides time, steps pay for memory: one step is worth about four bytes.
pub(super) const STEPS_PER_NODE: u64 = 8;
pub(super) const STEPS_PER_ELEMENT: u64 = 4;
pub(super) const STEPS_PER_STACK_LEVEL: u64 = 64;
pub(super) const STEPS_BETWEEN_CHECKS: u64 = 4096;

/// An item whose expressions are being evaluated.
#[derive(Clone, Copy)]
pub(super) struct Frame<'db> {
    pub item: Item,
    pub body: &'db ItemBody,
    pub globals: &'db [Option<Global>],
    /// The buses that are passed or returned as numbers, among others.
    pub bus_values: &'db [ExprId],
    /// Where the meanings of its global names start in `Evaluator::meanings`.
    meanings: usize,
    /// Where its variables start in `Evaluator::stack`.
    pub base: usize,
}

#[derive(Clone, Copy)]
enum Meaning {
    Unseen,
    Value(Value),
    /// A position in `Evaluator::frames`.
    Function(u32),
}

/// The parameters, constants and buses that an evaluation has asked for.
#[derive(Default)]
pub(super) struct UsedConstants {
    values: FxHashMap<Item, Value>,
    /// Those of DEFINITIONS, in the order of their first use.
    pub definitions: Vec<Item>,
    pub have_notes: bool,
    steps: u64,
    largest_total: u64,
}

pub(super) struct Evaluator<'db> {
    pub db: &'db dyn Db,
    pub store: StoreAccess<'db>,
    pub stack: Vec<Value>,
    pub frames: Vec<Frame<'db>>,
    frame_ids: FxHashMap<Item, u32>,
    meanings: Vec<Meaning>,
    pub memo: CallMemo,
    pub finite: bool,
    pub notes: Option<Box<Notebook>>,
    /// How many calls of `bit` are around the current expression.
    pub open_bits: u32,

    pub steps: u64,
    next_check: u64,
    budget: u64,
    pub depth: u32,
    deepest: u32,
    pub calls_left: u32,

    pub unwinding: Unwinding,
    pub used: UsedConstants,
    /// The expression of `watch`, in a form that is quick to test.
    pub watched: ExprId,
    pub watch: Option<Watch>,
    pub audit: Option<Audit>,
}

impl<'db> Evaluator<'db> {
    /// Builds in the store of the document, and takes constants from their queries.
    pub fn shared(db: &'db dyn Db, budget: u64) -> Evaluator<'db> {
        Evaluator::new(db, Some(shared_store(db)), budget)
    }

    /// Has a store of its own and evaluates constants itself. A hover must neither wait for other
    /// threads nor miss what happens inside a constant.
    pub fn private(db: &'db dyn Db, budget: u64) -> Evaluator<'db> {
        Evaluator::new(db, None, budget)
    }

    fn new(db: &'db dyn Db, store: Option<&'db SharedStore>, budget: u64) -> Evaluator<'db> {
        let document = FileInput::get(db);
        Evaluator {
            db,
            store: StoreAccess::new(store),
            stack: Vec::new(),
            frames: Vec::new(),
            frame_ids: FxHashMap::default(),
            meanings: Vec::new(),
            memo: CallMemo::default(),
            finite: document.finite(db),
            notes: None,
            open_bits: 0,
            steps: 0,
            next_check: STEPS_BETWEEN_CHECKS.min(budget),
            budget,
            depth: 0,
            deepest: 0,
            calls_left: document.limits(db).depth,
            unwinding: Unwinding::default(),
            used: UsedConstants::default(),
            watched: ExprId(u32::MAX),
            watch: None,
            audit: None,
        }
    }

    pub fn steps_taken(&self) -> u64 {
        let memory = self.store.built_count() as u64 * STEPS_PER_NODE
            + u64::from(self.deepest) * STEPS_PER_STACK_LEVEL;
        self.steps.saturating_add(memory)
    }

    /// A lower bound, since constants share what they use.
    pub fn total_steps(&self) -> u64 {
        self.steps_taken().saturating_add(self.used.steps.max(self.used.largest_total))
    }

    /// Takes steps for work at `id`.
    #[inline]
    pub fn spend(&mut self, steps: u64, frame: &Frame<'db>, id: ExprId) -> EvalResult<()> {
        self.steps += steps;
        if self.steps < self.next_check { Ok(()) } else { self.afford(0, frame.item.expr(id)) }
    }

    #[inline]
    pub fn spend_at(&mut self, steps: u64, site: Site) -> EvalResult<()> {
        self.steps += steps;
        if self.steps < self.next_check { Ok(()) } else { self.afford(0, site) }
    }

    /// Fails at once if work that will take at least `steps` cannot be finished.
    #[cold]
    pub fn afford(&mut self, steps: u64, site: Site) -> EvalResult<()> {
        self.db.check_cancelled();
        self.deepest = self.deepest.max(self.depth);
        if self.steps_taken().saturating_add(steps) <= self.budget {
            self.next_check = self.steps + STEPS_BETWEEN_CHECKS.min(self.budget / 16);
            return Ok(());
        }
        let message =
            format!("evaluating this takes more than the limit of {} steps", grouped(self.budget));
        let stop = self.fail(Code::LimitExceeded, site, message);
        self.unwinding.out_of_steps = true;
        Err(stop)
    }

    /// Like [`Evaluator::afford`], and cheap for little work.
    #[inline]
    pub fn expect_work(&mut self, steps: u64, frame: &Frame<'db>, id: ExprId) -> EvalResult<()> {
        if steps < STEPS_BETWEEN_CHECKS { Ok(()) } else { self.afford(steps, frame.item.expr(id)) }
    }

    fn frame_id(&mut self, item: Item) -> u32 {
        if let Some(&id) = self.frame_ids.get(&item) {
            return id;
        }
        let frame = self.new_frame(item, body(self.db, item), resolve(self.db, item));
        let id = self.frames.len() as u32;
        self.frames.push(frame);
        self.frame_ids.insert(item, id);
        id
    }

    /// Without room for variables.
    pub fn new_frame(
        &mut self,
        item: Item,
        body: &'db ItemBody,
        globals: &'db [Option<Global>],
    ) -> Frame<'db> {
        let meanings = self.meanings.len();
        self.meanings.resize(meanings + globals.len(), Meaning::Unseen);
        let bus_values = &infer(self.db, item).bus_values;
        Frame { item, body, globals, bus_values, meanings, base: 0 }
    }

    /// Runs `f` with room for the item's variables.
    pub fn inside<T>(&mut self, item: Item, f: impl FnOnce(&mut Self, &Frame<'db>) -> T) -> T {
        let id = self.frame_id(item);
        let frame = Frame { base: self.stack.len(), ..self.frames[id as usize] };
        self.stack.resize(frame.base + frame.body.locals.len(), Value::Number(0));
        let result = f(self, &frame);
        self.stack.truncate(frame.base);
        result
    }

    #[inline]
    pub fn local(&mut self, frame: &Frame<'db>, local: LocalId) -> &mut Value {
        &mut self.stack[frame.base + local.0 as usize]
    }

    /// The value of a parameter, constant, bus or formula.
    pub fn item(&mut self, item: Item) -> EvalResult<Value> {
        let (db, body) = (self.db, body(self.db, item));
        if let ItemKind::Parameter(_) = body.kind
            && let Some(&value) = FileInput::get(db).overrides(db).get(body.own_name())
        {
            return Ok(Value::Number(value));
        }
        if !is_sound(db, item) {
            return Err(self.give_up());
        }
        self.inside(item, |this, frame| match body.kind {
            ItemKind::Parameter(value) | ItemKind::Formula(value) => this.eval(frame, value),
            ItemKind::Definition { arity: None, .. } => {
                let value = this.choose_clause(frame)?.ok_or_else(|| {
                    this.fail(
                        Code::NoMatchingClause,
                        item.at(ItemPart::Name),
                        format!("no clause of `{}` applies", body.own_name()),
                    )
                })?;
                this.passed(frame, value)
            }
            _ => this.declaration(frame),
        })
    }

    #[inline]
    pub fn global(&mut self, frame: &Frame<'db>, id: ExprId, name: NameId) -> EvalResult<Value> {
        match self.meanings[frame.meanings + name.0 as usize] {
            Meaning::Value(value) => Ok(value),
            _ => self.look_up(frame, id, name),
        }
    }

    #[inline(never)]
    fn look_up(&mut self, frame: &Frame<'db>, id: ExprId, name: NameId) -> EvalResult<Value> {
        let Global { item, kind } = frame.globals[name.0 as usize].ok_or_else(|| self.give_up())?;
        let value = match kind {
            GlobalKind::Signal => {
                let symbol = self.store.arena.symbol(frame.body.name_of(name));
                Value::Formula(self.store.atom(symbol, None))
            }
            GlobalKind::EnumValue(index) if is_sound(self.db, item) => Value::Enum { item, index },
            GlobalKind::Parameter | GlobalKind::Constant | GlobalKind::Bus => {
                let link = Backlink::Use(frame.body.name_of(name).clone());
                let site = frame.item.expr(id);
                let value =
                    self.constant(item).map_err(|stop| self.passing(stop, site, || link))?;
                self.afford_constants(site)?;
                value
            }
            _ => return Err(self.give_up()),
        };
        self.meanings[frame.meanings + name.0 as usize] = Meaning::Value(value);
        Ok(value)
    }

    pub fn constant(&mut self, item: Item) -> EvalResult<Value> {
        if let Some(&value) = self.used.values.get(&item) {
            return Ok(value);
        }
        let value = if self.store.is_private() {
            tlsf_syntax::with_stack(|| self.item(item))?
        } else {
            self.queried_constant(item)?
        };
        self.used.values.insert(item, value);
        Ok(value)
    }

    fn queried_constant(&mut self, item: Item) -> EvalResult<Value> {
        let db = self.db;
        let evaluation = self.store.unlocked(|| evaluate(db, item));
        if let ItemKind::Definition { .. } = body(db, item).kind {
            self.used.definitions.push(item);
            self.used.have_notes |= evaluation.uses_numbers;
        }
        self.used.steps = self.used.steps.saturating_add(evaluation.steps);
        self.used.largest_total = self.used.largest_total.max(evaluation.total_steps);
        evaluation.value.as_ref().copied().map_err(|error| self.inherit(error))
    }

    /// Each constant has a budget of its own, so a long chain of them needs one more.
    fn afford_constants(&mut self, site: Site) -> EvalResult<()> {
        let limits = FileInput::get(self.db).limits(self.db);
        if self.used.steps.max(self.used.largest_total) <= limits.file_steps() {
            return Ok(());
        }
        let message = format!(
            "the definitions that are needed up to here take more than twice the limit of {} steps",
            grouped(limits.steps)
        );
        Err(self.fail(Code::LimitExceeded, site, message))
    }

    /// The position in `frames` of the function that a name means.
    #[inline]
    pub fn function(&mut self, frame: &Frame<'db>, name: NameId) -> Result<u32, Stopped> {
        match self.meanings[frame.meanings + name.0 as usize] {
            Meaning::Function(id) => Ok(id),
            _ => self.look_up_function(frame, name),
        }
    }

    #[inline(never)]
    fn look_up_function(&mut self, frame: &Frame<'db>, name: NameId) -> Result<u32, Stopped> {
        let usable =
            |global: &Global| global.kind == GlobalKind::Function && is_sound(self.db, global.item);
        let global = frame.globals[name.0 as usize].filter(usable).ok_or_else(|| self.give_up())?;
        let id = self.frame_id(global.item);
        self.meanings[frame.meanings + name.0 as usize] = Meaning::Function(id);
        Ok(id)
    }
}
