//! Routes each message to its handler. No handler awaits before it has applied its change or
//! taken its snapshot: tower-lsp runs them concurrently, and only that keeps them in order.

use std::sync::Arc;

use serde_json::Value;
use tlsf_syntax::TextSize;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::capabilities::{self, Abilities};
use super::from_proto::{self, Target};
use super::handlers::{across_files, commands, moves, requests, show_basic, workspace_symbols};
use super::session::Session;
use super::snapshot::Snapshot;
use super::transport::BadMessage;
use super::workspace::path_of;
use super::{background_check, preview_file, to_proto};

pub struct Server(pub Arc<Session>);

impl Server {
    pub async fn preview(&self, target: Target) -> Result<Value> {
        self.0.answer_for(target, show_basic::with_origins).await
    }

    pub async fn parameters(&self, target: Target) -> Result<Value> {
        self.0.answer_for(target, commands::parameters).await
    }

    pub async fn scenarios(&self, target: Target) -> Result<Value> {
        self.0.answer(&target.uri, super::handlers::scenarios::states).await
    }

    pub async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.0.cancellations.get(&params.token).inspect(|cancellation| cancellation.cancel());
    }

    pub async fn refuse(&self, message: BadMessage) -> Result<()> {
        Err(message.error())
    }

    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        job: impl FnOnce(&Snapshot, TextSize) -> T + Send + 'static,
    ) -> Result<T> {
        let at_offset = move |snapshot: &Snapshot| {
            Ok(job(snapshot, from_proto::offset(&snapshot.lines, place.position)))
        };
        self.0.answer(&place.text_document.uri, at_offset).await
    }

    async fn while_typing<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        job: impl FnOnce(&Snapshot, TextSize) -> T + Clone + Send + 'static,
    ) -> Result<T> {
        let at_offset = move |snapshot: &Snapshot| {
            Ok(job(snapshot, from_proto::offset(&snapshot.lines, place.position)))
        };
        self.0.answer_despite_edits(&place.text_document.uri, at_offset).await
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
        // The transport has moved all that the client sent to this field.
        let sent = params.initialization_options.unwrap_or_default();
        let abilities =
            self.0.abilities.get_or_init(|| Arc::new(Abilities(sent["capabilities"].clone())));
        self.0.configure_initially(&sent["initializationOptions"]);
        self.0.workspace.change_folders(from_proto::workspace_folders(&sent), []);
        let server_info =
            ServerInfo { name: "tlsf".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult {
            capabilities: capabilities::offered(abilities),
            server_info: Some(server_info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.0.watch_configuration();
        self.0.watch_files();
    }

    async fn shutdown(&self) -> Result<()> {
        self.0.previews.drain().await;
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.0.change_configuration(&params.settings);
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let uris = |folders: Vec<WorkspaceFolder>| folders.into_iter().map(|folder| folder.uri);
        self.0.workspace.change_folders(uris(params.event.added), uris(params.event.removed));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let uri = params.text_document.uri.clone();
        self.0.open(params.text_document);
        background_check::start(&self.0, &uri);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.0.change(&params);
        background_check::start_if_saved(&self.0, params.text_document.uri);
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        let uri = params.text_document.uri;
        let Some(save) = self.0.save(&uri) else { return };
        let path = path_of(&uri);
        let own = async {
            background_check::start(&self.0, &uri);
            preview_file::write_on_save(&self.0, &uri, save).await
        };
        // In this order, so that the check starts from what is on disk now.
        futures::future::join(self.0.follow_disk(path.as_slice()), own).await;
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0.close(params.text_document.uri).await;
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.0, &params.command, &params.arguments).await.map(Some)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(params.text_document_position_params, requests::hover).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, requests::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        across_files::references(&self.0, params).await.map(Some)
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, requests::highlights).await.map(Some)
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, requests::prepare_rename).await?.map(Some)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        across_files::rename(&self.0, params).await.map(Some)
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.about(params.text_document.uri, to_proto::document_links).await
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        moves::will_rename(&self.0, params.files).await
    }

    async fn did_rename_files(&self, _: RenameFilesParams) {
        self.0.follow_disk(&[]).await;
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let paths = Vec::from_iter(params.changes.iter().filter_map(|change| path_of(&change.uri)));
        self.0.follow_disk(&paths).await;
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.about(params.text_document.uri, requests::document_symbols).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        workspace_symbols::search(&self.0, &params.query).await.map(Some)
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.at(params.text_document_position_params, requests::callable).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        across_files::incoming_calls(&self.0, start_of(params.item)).await.map(Some)
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        let calls = |it: &Snapshot, offset| Ok(Some(requests::outgoing_calls(it, offset)));
        across_files::answer_in_any_file(&self.0, start_of(params.item), calls).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.about(params.text_document.uri, requests::folding_ranges).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        let ranges =
            move |snapshot: &Snapshot| requests::selection_ranges(snapshot, &params.positions);
        self.about(params.text_document.uri, ranges).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.about(params.text_document.uri, |it| requests::semantic_tokens(it, None).into()).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let tokens = move |it: &Snapshot| requests::semantic_tokens(it, Some(params.range)).into();
        self.about(params.text_document.uri, tokens).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.about(params.text_document.uri, move |it| requests::inlay_hints(it, params.range))
            .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.about(params.text_document.uri, requests::code_lenses).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let job = move |snapshot: &Snapshot| Ok(requests::formatting(snapshot, &params.options));
        // An error would make some editors refuse a save that formats.
        let formatted = self.0.answer(&params.text_document.uri, job).await?;
        Ok(formatted.map_err(|reason| self.0.tell(MessageType::WARNING, reason)).ok())
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.while_typing(params.text_document_position, move |snapshot, offset| {
            Some(requests::completion(snapshot, offset, params.context.as_ref()))
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.while_typing(params.text_document_position_params, requests::signature_help).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let actions =
            move |it: &Snapshot| requests::code_actions(it, params.range, &params.context);
        self.about(params.text_document.uri, actions).await
    }
}

fn start_of(item: CallHierarchyItem) -> TextDocumentPositionParams {
    let document = TextDocumentIdentifier::new(item.uri);
    TextDocumentPositionParams::new(document, item.selection_range.start)
}
