declare module 'svg-to-pdfkit' {
  interface Options {
    fontCallback?(family: string, bold: boolean, italic: boolean): string;
  }
  export default function addSvg(
    document: PDFKit.PDFDocument,
    svg: string,
    x: number,
    y: number,
    options: Options,
  ): void;
}
