export async function buildReport(assets: string): Promise<void> {
  void assets;
}
