//! Routes each message to its handler. No handler awaits before it has applied its change or
//! taken its snapshot: tower-lsp runs them concurrently, and only that keeps them in order.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::capabilities::{self, Abilities};
use super::commands::{self, Target};
use super::session::Session;
use super::snapshot::Snapshot;
use super::{formatting, logic, navigation, preview, symbols, viewing, writing};

pub struct Server(pub Arc<Session>);

impl Server {
    pub async fn preview(&self, target: Target) -> Result<Value> {
        self.0.answer_for(target, preview::with_origins).await
    }

    pub async fn parameters(&self, target: Target) -> Result<Value> {
        self.0.answer_for(target, |snapshot| Ok(commands::parameters(snapshot))).await
    }

    pub async fn malformed(&self, is_json: bool) -> Result<()> {
        Err(if is_json { Error::invalid_request() } else { Error::parse_error() })
    }

    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        job: impl FnOnce(&Snapshot, Position) -> T + Send + 'static,
    ) -> Result<T> {
        self.0
            .answer(&place.text_document.uri, move |snapshot| Ok(job(snapshot, place.position)))
            .await
    }

    async fn about<T: Send + 'static>(
        &self,
        uri: Url,
        job: impl FnOnce(&Snapshot) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        self.0.answer(&uri, move |snapshot| Ok(Some(job(snapshot)))).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities =
            self.0.abilities.get_or_init(|| Arc::new(Abilities::new(&params.capabilities)));
        self.0.configure(&params.initialization_options.unwrap_or_default());
        let folders = params
            .workspace_folders
            .map(|folders| folders.into_iter().map(|folder| folder.uri).collect());
        self.0.workspace.change_folders(folders.unwrap_or(Vec::from_iter(params.root_uri)), []);
        let server_info =
            ServerInfo { name: "tlsf".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult {
            capabilities: capabilities::offered(abilities),
            server_info: Some(server_info),
        })
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.0.configure(&params.settings);
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let uris = |folders: Vec<WorkspaceFolder>| folders.into_iter().map(|folder| folder.uri);
        self.0.workspace.change_folders(uris(params.event.added), uris(params.event.removed));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let uri = params.text_document.uri.clone();
        self.0.open(params.text_document);
        logic::check_in_background(&self.0, &uri);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.0.change(
            &params.text_document.uri,
            params.text_document.version,
            &params.content_changes,
        );
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        logic::check_in_background(&self.0, &params.text_document.uri);
        preview::write_on_save(&self.0, &params.text_document.uri).await;
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0.close(params.text_document.uri).await;
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.0, &params.command, &params.arguments).await.map(Some)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(params.text_document_position_params, viewing::hover).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_declaration = params.context.include_declaration;
        self.at(params.text_document_position, move |snapshot, position| {
            Some(navigation::references(snapshot, position, with_declaration))
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, navigation::highlights).await.map(Some)
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, navigation::prepare_rename).await?.map(Some)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.at(params.text_document_position, move |snapshot, position| {
            navigation::rename(snapshot, position, &params.new_name)
        })
        .await?
        .map(Some)
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.about(params.text_document.uri, symbols::document_symbols).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        symbols::workspace_symbols(&self.0, &params.query).await.map(Some)
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.at(params.text_document_position_params, navigation::callable).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.about(params.item.uri.clone(), move |snapshot| {
            navigation::incoming_calls(snapshot, &params.item)
        })
        .await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.about(params.item.uri.clone(), move |snapshot| {
            navigation::outgoing_calls(snapshot, &params.item)
        })
        .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.about(params.text_document.uri, viewing::folding_ranges).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        let ranges = move |snapshot: &Snapshot| {
            params
                .positions
                .iter()
                .map(|&position| navigation::selection_range(snapshot, position))
                .collect()
        };
        self.about(params.text_document.uri, ranges).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.about(params.text_document.uri, |snapshot| {
            viewing::semantic_tokens(snapshot, None).into()
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.about(params.text_document.uri, move |snapshot| {
            viewing::semantic_tokens(snapshot, Some(params.range)).into()
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.about(params.text_document.uri, move |snapshot| {
            viewing::inlay_hints(snapshot, params.range)
        })
        .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.about(params.text_document.uri, viewing::code_lenses).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.about(params.text_document.uri, move |snapshot| {
            formatting::formatting(snapshot, &params.options)
        })
        .await
        .map(Option::flatten)
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.at(params.text_document_position.clone(), move |snapshot, _| {
            writing::completion(snapshot, &params)
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(params.text_document_position_params, writing::signature_help).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let uri = params.text_document.uri.clone();
        let actions = move |snapshot: &Snapshot| {
            [
                writing::code_actions(snapshot, &params),
                commands::source_actions(snapshot, params.context.only.as_deref()),
            ]
            .concat()
        };
        self.about(uri, actions).await
    }
}
