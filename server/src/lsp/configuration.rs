//! Where the settings come from: the initialization options, and over them the newest that the
//! client has sent by `didChangeConfiguration` or given in answer to `workspace/configuration`.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Map, Value};
use tower_lsp::lsp_types::{ConfigurationItem, MessageType, Url};

use super::background_check;
use super::session::{Session, locked};
use super::settings::{self, Settings};

const SECTION: &str = "tlsf";

#[derive(Default, Clone)]
pub struct Configuration {
    initial: Value,
    newest: Value,
    newest_was_asked_for: bool,
    /// Counts notifications, so that the answer to an overtaken question is dropped.
    changes: u64,
    /// The merge of the two layers.
    pub settings: Arc<Settings>,
}

/// Our part of what a client sends, which stands at the top or under a key `tlsf`.
fn own_part(value: &Value) -> Option<&Value> {
    match value.get(SECTION) {
        Some(section) if !section.is_null() => Some(section),
        _ if settings::GROUPS.iter().any(|group| value.get(group).is_some()) => Some(value),
        _ => None,
    }
}

/// Null sets nothing. Nor does `[]` in place of a group, which is how Lua writes an empty one.
fn merge(base: &mut Value, layer: &Value) {
    match (base, layer) {
        (_, Value::Null) => {}
        (Value::Object(_), Value::Array(items)) if items.is_empty() => {}
        (Value::Object(base), Value::Object(fields)) => {
            for (key, field) in fields.iter().filter(|(_, field)| !field.is_null()) {
                merge(base.entry(key).or_insert(Value::Null), field);
            }
        }
        (base, Value::Object(_)) => {
            *base = Map::new().into();
            merge(base, layer);
        }
        (base, _) => *base = layer.clone(),
    }
}

impl Session {
    pub fn configure_initially(self: &Arc<Self>, options: &Value) {
        self.configure(|layers| layers.initial = own_part(options).cloned().unwrap_or_default());
    }

    /// Some clients tell of changes only if the server registers for them.
    pub fn watch_configuration(self: &Arc<Self>) {
        let method = "workspace/didChangeConfiguration";
        self.register(method.to_owned(), method, None);
        self.ask_for_configuration();
    }

    /// A notification with none of our settings only says that they may have changed.
    pub fn change_configuration(self: &Arc<Self>, sent: &Value) {
        locked(&self.configuration).changes += 1;
        let Some(own) = own_part(sent) else { return self.ask_for_configuration() };
        self.configure(|layers| {
            layers.newest = own.clone();
            layers.newest_was_asked_for = false;
        });
    }

    fn ask_for_configuration(self: &Arc<Self>) {
        if !self.abilities().has("/workspace/configuration") {
            return;
        }
        let (session, changes) = (self.clone(), locked(&self.configuration).changes);
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) };
            let Ok(answers) = session.client.configuration(vec![item]).await else { return };
            let answer = answers.first().and_then(own_part);
            session.configure(|layers| {
                // A client that keeps our settings at the top has no such section.
                if layers.changes == changes && (answer.is_some() || layers.newest_was_asked_for) {
                    layers.newest = answer.cloned().unwrap_or_default();
                    layers.newest_was_asked_for = true;
                }
            });
        });
    }

    /// Settings that cannot be read leave the old ones in force.
    fn configure(self: &Arc<Self>, change: impl FnOnce(&mut Configuration)) {
        let mut layers = locked(&self.configuration).clone();
        change(&mut layers);
        let mut merged = Map::new().into();
        merge(&mut merged, &layers.initial);
        merge(&mut merged, &layers.newest);
        let settings = match Settings::deserialize(&merged) {
            Ok(settings) => Arc::new(settings),
            Err(error) => {
                let message = format!("The tlsf settings are not applied: {error}");
                return self.tell(MessageType::WARNING, message);
            }
        };
        tracing::info!(?settings, "configured");
        let (is_same, limits) = (settings == layers.settings, settings.limits());
        *locked(&self.configuration) = Configuration { settings, ..layers };
        if is_same || self.documents.is_empty() {
            return;
        }
        let uris: Vec<Url> = self.documents.iter().map(|entry| entry.key().clone()).collect();
        for uri in uris {
            self.revise(&uri, |document| document.host.set_limits(limits));
            background_check::start(self, &uri);
        }
        self.refresh_views();
    }
}
