// The fields of a homogeneous liquid-vapour mixture, and one SIMPLEC iteration on them.
//
// U is absolute and phi is the volume flux relative to the rotating frame, as in simpleFoam.
// p is absolute pressure and rho is density, both divided by the liquid's density.

class Flow
{
public:
    const fvMesh& mesh;
    const dictionary& controls;
    const MassTransfer transfer;
    volScalarField p, alpha;
    volVectorField U;
    surfaceScalarField phi;
    singlePhaseTransportModel liquid;
    autoPtr<incompressible::turbulenceModel> turbulence;
    volScalarField rho, nuEff;
    scalar step = 1;  // multiplies the pseudo-time steps

    Flow(const fvMesh& mesh_, const dictionary& cavitation)
    :
        mesh(mesh_),
        controls(mesh.solutionDict().subDict("SIMPLE")),
        transfer(cavitation),
        p(stored("p"), mesh),
        alpha(stored("alpha.vapour"), mesh),
        U(stored("U"), mesh),
        phi(stored("phi", IOobject::READ_IF_PRESENT), fvc::flux(U)),
        liquid(U, phi),
        turbulence(incompressible::turbulenceModel::New(U, phi, liquid)),
        rho(scratch("rho", scalar(1))),
        nuEff("nuEff", turbulence->nuEff()),
        faces(mesh),
        frame(mesh),
        frameFlux("frameFlux", 0*phi),
        gradU(scratch("gradU", tensor::zero)),
        gradP(scratch("gradP", vector::zero)),
        rAU(scratch("rAU", scalar(0))),
        mobility(scratch("mobility", scalar(0))),
        throughput(mesh.nCells()),
        rate(mesh.nCells(), Zero)
    {
        mesh.setFluxRequired(p.name());
        frame.makeRelative(frameFlux);
        frame.correctBoundaryVelocity(U);
        if (!phi.typeHeaderOk<surfaceScalarField>()) frame.makeRelative(phi);
        turbulence->validate();
        nuEff == turbulence->nuEff();
        updateDensity();
        faces.gradient(p, gradP);
        faces.gradient(U, gradU);
        flux = faces.gather(phi);
        turningFlux = faces.gather(frameFlux);
        if (turbulence->type() == "kEpsilon") kEpsilon.reset(new KEpsilon(*turbulence, faces, phi));
    }

    void iterate()
    {
        predictVelocity();
        correctPressure();
        if (transfer.active()) transportVapour();
        if (kEpsilon.valid()) kEpsilon->correct(gradU, flux, (1 - transfer.densityRatio)*rate);
        else turbulence->correct();
        nuEff == turbulence->nuEff();
    }

    // Move the liquid's pressure level at once, leaving the cavity at the vapour pressure.
    void shiftPressure(scalar change)
    {
        forAll(p, cell) p[cell] = max(p[cell] + change*(1 - alpha[cell]), min(p[cell], transfer.pv));
        for (fvPatchScalarField& edge : p.boundaryFieldRef())
        {
            if (edge.fixesValue()) edge == edge + change;
        }
        p.correctBoundaryConditions();
        faces.gradient(p, gradP);
    }

private:
    const Faces faces;
    IOMRFZoneList frame;
    surfaceScalarField frameFlux;  // what turns an absolute flux into a relative one
    scalarField flux, turningFlux;  // phi and frameFlux, in the order of `faces`
    autoPtr<KEpsilon> kEpsilon;
    volTensorField gradU;
    volVectorField gradP;
    volScalarField rAU;       // volume over the momentum equation's diagonal
    volScalarField mobility;  // SIMPLEC's change of velocity for a change of pressure gradient
    scalarField throughput;   // volume flow through each cell: it sets the local pseudo-time step
    scalarField rate;         // vapour made per volume and second

    void predictVelocity();
    void correctPressure();
    void transportVapour();
    scalarField vapourSupply() const;

    void updateDensity()
    {
        rho == max(1 - (1 - transfer.densityRatio)*alpha, controls.get<scalar>("lowestDensity"));
    }

    IOobject stored(const word& name, IOobject::readOption read = IOobject::MUST_READ) const
    {
        return IOobject(name, mesh.time().timeName(), mesh, read, IOobject::AUTO_WRITE);
    }

    // Work fields carry no dimensions: they are used cell by cell.
    template<class Type>
    tmp<GeometricField<Type, fvPatchField, volMesh>> scratch(const word& name, const Type& value) const
    {
        return tmp<GeometricField<Type, fvPatchField, volMesh>>::New
        (
            IOobject(name, mesh.time().timeName(), mesh),
            mesh,
            dimensioned<Type>(name, dimless, value),
            "extrapolatedCalculated"
        );
    }
};
